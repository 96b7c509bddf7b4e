// Writes every generated file, or with --check fails if one is not current.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { generateBffs } from "./bff-types.js";
import { composeSupergraph } from "./compose-supergraph.js";
import { generateGoCode, goCodeFolders } from "./go-code.js";
import { generateKubernetesManifests } from "./kubernetes-manifests.js";
import { generateProtobuf } from "./protobuf-code.js";
import { generatePython, pythonFolder } from "./python-code.js";
import { generateResolverTypes } from "./resolver-types.js";
import { generateSettingsPage } from "./settings-page.js";
import { generateStorefrontTypes } from "./storefront-types.js";
import { listFiles, root } from "./workspace.js";

const isCheck = process.argv.includes("--check");
const graphs = new Map(composeSupergraph());
const gatewaySdl = graphs.get("gateway/schema.graphql") ?? "";
const bffs = new Map(await generateBffs(gatewaySdl));
const webSdl = bffs.get("bff-web/schema.graphql") ?? "";
const wanted = new Map([
  ...generateProtobuf(),
  ...(await generatePython()),
  ...(await generateGoCode({ isForced: isCheck })),
  ...graphs,
  ...generateKubernetesManifests(),
  ...(await generateSettingsPage()),
  ...(await generateResolverTypes()),
  ...bffs,
  ...(await generateStorefrontTypes({ gatewaySdl, webSdl })),
]);
const leftOver = ["proto/gen", pythonFolder, ...goCodeFolders]
  .flatMap((folder) => listFiles(folder))
  .filter((file) => !wanted.has(file));
const outdated = [...wanted].filter(([file, text]) => read(file) !== text);

if (isCheck) {
  for (const file of [...leftOver, ...outdated.map(([file]) => file)]) {
    console.error(`${file} is not current. Run npm run generate.`);
    process.exitCode = 1;
  }
} else {
  for (const file of leftOver) {
    rmSync(join(root, file));
  }
  for (const [file, text] of outdated) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), text);
  }
}

function read(file: string): string | undefined {
  return existsSync(join(root, file)) ? readFileSync(join(root, file), "utf8") : undefined;
}
