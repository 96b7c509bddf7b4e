import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { endCompressed } from "../http/compression.js";
import type { Route } from "../http/server.js";
import { html } from "./media-types.js";
import type { Example } from "./options.js";

const javascript = "text/javascript; charset=utf-8";

/** Ready-made browser bundles, in the order that they load. The build copies them into dist/. */
const bundles = ["react.js", "react-dom.js", "graphql-ws.js", "graphiql.js"];

const page = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Stoa GraphiQL</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="graphiql/graphiql.css">
<body style="margin: 0">
<div id="graphiql" style="height: 100vh"></div>
${bundles.map((name) => `<script src="graphiql/${name}"></script>`).join("\n")}
<script src="graphiql/start.js"></script>
</body>
</html>
`;

const policy = [
  "default-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "font-src data:",
  "img-src 'self' data:",
  "frame-ancestors 'none'",
].join("; ");

/** GraphiQL at /graphiql, with everything that it loads. */
export function graphiqlRoutes(examples: readonly Example[]): Record<string, Route> {
  const scripts = bundles.map((name) => [
    `/graphiql/${name}`,
    serve(javascript, () => readBundle(name)),
  ]);
  return {
    ...Object.fromEntries(scripts),
    "/graphiql": serve(html, async () => page),
    "/graphiql/graphiql.css": serve("text/css; charset=utf-8", () => readBundle("graphiql.css")),
    "/graphiql/start.js": serve(javascript, async () => startScript(examples)),
  };
}

function serve(type: string, read: () => Promise<string | Buffer>): Route {
  return async (request, response) => {
    const body = await read();
    response.setHeader("content-type", type);
    response.setHeader("content-security-policy", policy);
    response.setHeader("vary", "accept-encoding");
    await endCompressed(request, response, body);
  };
}

function readBundle(name: string): Promise<Buffer> {
  return readFile(createRequire(import.meta.url).resolve(`#graphiql/${name}`));
}

/** Each subscription gets its own socket, so that it takes the headers as they are in the editor. */
function startScript(examples: readonly Example[]): string {
  const tabs = examples.map(({ title, query, variables }) => ({
    query: `# ${title}\n${query.trim()}\n`,
    variables: variables && JSON.stringify(variables, null, 2),
  }));
  return `const url = new URL("graphql", location.href).href;
function fetcher(request, options) {
  const wsClient = graphqlWs.createClient({
    url: url.replace(/^http/, "ws"),
    connectionParams: options?.headers,
  });
  return GraphiQL.createFetcher({ url, wsClient, enableIncrementalDelivery: false })(request, options);
}
const defaultTabs = ${tabs.length > 0 ? JSON.stringify(tabs) : "undefined"};
ReactDOM.createRoot(document.getElementById("graphiql")).render(
  React.createElement(GraphiQL, { fetcher, defaultTabs, defaultEditorToolsVisibility: true }),
);
`;
}
