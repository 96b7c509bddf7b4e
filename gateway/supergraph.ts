import { readFile } from "node:fs/promises";
import type { Host } from "#platform/runtime/host";
import type { Log } from "#platform/telemetry/log";
import { readExtraSubgraphs } from "./settings.js";

/** The committed supergraph, with those of the user's own subgraphs that compose with it. */
export async function loadSupergraph(host: Host, log: Log): Promise<string> {
  const committed = await readFile(new URL("supergraph.graphql", import.meta.url), "utf8");
  const extras = readExtraSubgraphs(host.environment, host.knows);
  if (extras.length === 0) {
    return committed;
  }
  // Composition is slow to load, and most shops never need it.
  const { readDomainSchema } = await import("./compose.js");
  const { addExtraSubgraphs } = await import("./extra-subgraphs.js");
  const domains = subgraphsIn(committed).map(({ name, url }) => readDomainSchema(name, url));
  const { supergraph, leftOut } = await addExtraSubgraphs(domains, extras);
  for (const { name, reason } of leftOut) {
    log.warn({ subgraph: name, reason }, "extra subgraph left out until the gateway restarts");
  }
  return supergraph?.sdl ?? committed;
}

export function subgraphsIn(supergraphSdl: string): { name: string; url: string }[] {
  const matches = supergraphSdl.matchAll(
    /^ {2}\w+ @join__graph\(name: "([^"]+)", url: "(.*)"\)$/gm,
  );
  return [...matches].map(([, name = "", url = ""]) => ({ name, url }));
}
