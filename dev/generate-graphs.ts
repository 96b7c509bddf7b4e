// The part of `npm run generate` that follows from GraphQL files, which is the quick part.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { GraphQLError } from "graphql";
import { reasonOf } from "#platform/telemetry/log";
import { generateBffs } from "../scripts/bff-types.js";
import { composeSupergraph } from "../scripts/compose-supergraph.js";
import { generateResolverTypes } from "../scripts/resolver-types.js";
import { generateStorefrontTypes } from "../scripts/storefront-types.js";
import type { Files } from "../scripts/workspace.js";

async function generateGraphs(): Promise<Files> {
  const graphs = new Map(composeSupergraph());
  const gatewaySdl = graphs.get("gateway/schema.graphql") ?? "";
  const bffs = new Map(await generateBffs(gatewaySdl));
  const webSdl = bffs.get("bff-web/schema.graphql") ?? "";
  return [
    ...graphs,
    ...bffs,
    ...(await generateResolverTypes()),
    ...(await generateStorefrontTypes({ gatewaySdl, webSdl })),
  ];
}

try {
  for (const [file, text] of await generateGraphs()) {
    if (!existsSync(file) || readFileSync(file, "utf8") !== text) {
      writeFileSync(file, text);
    }
  }
} catch (error) {
  // A GraphQL error prints with its file and line.
  console.error(error instanceof GraphQLError ? String(error) : reasonOf(error));
  process.exitCode = 1;
}
