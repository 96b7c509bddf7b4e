import { readFile } from "node:fs/promises";
import { type ConstDirectiveNode, Kind, parse } from "graphql";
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

/** Parsed, since other composers lay a supergraph out in other ways. */
export function subgraphsIn(supergraphSdl: string): { name: string; url: string }[] {
  return parse(supergraphSdl, { noLocation: true })
    .definitions.flatMap((type) => (type.kind === Kind.ENUM_TYPE_DEFINITION && type.values) || [])
    .flatMap(({ directives = [] }) => directives)
    .filter(({ name }) => name.value === "join__graph")
    .map((directive) => ({ name: textOf(directive, "name"), url: textOf(directive, "url") }));
}

function textOf(directive: ConstDirectiveNode, argument: string): string {
  const given = directive.arguments?.find(({ name }) => name.value === argument)?.value;
  return given?.kind === Kind.STRING ? given.value : "";
}
