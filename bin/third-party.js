import { readFileSync } from "node:fs";
import { join } from "node:path";
import { replaceFile } from "./files.js";

/** Files in dist/, and where in node_modules they come from. NOTICE.md lists their licences. */
const copies = {
  "graphiql/graphiql.css": "graphiql/graphiql.min.css",
  "graphiql/graphiql.js": "graphiql/graphiql.min.js",
  "graphiql/graphql-ws.js": "graphql-ws/umd/graphql-ws.min.js",
  "graphiql/react-dom.js": "react-dom/umd/react-dom.production.min.js",
  "graphiql/react.js": "react/umd/react.production.min.js",
  "licenses/fraunces.txt": "@fontsource-variable/fraunces/LICENSE",
  "licenses/inter.txt": "@fontsource-variable/inter/LICENSE",
};

/**
 * Copies what Stoa serves as it is, so that an installed package needs neither React nor GraphiQL.
 * @param {string} root
 */
export function copyThirdPartyFiles(root) {
  for (const [target, source] of Object.entries(copies)) {
    replaceFile(join(root, "dist", target), readFileSync(join(root, "node_modules", source)));
  }
}
