import { readFile } from "node:fs/promises";
import { Supergraph as ApolloSupergraph, errorCauses } from "@apollo/federation-internals";
import { buildSchema, findBreakingChanges, type GraphQLSchema, parse } from "graphql";
import { z } from "zod";
import { componentSetting } from "#platform/config/settings";
import { compose, type SubgraphSchema, type Supergraph } from "./compose.js";
import type { ExtraSubgraph } from "./settings.js";

const schemaTimeoutMs = 10_000;

const schemaReply = z.object({ data: z.object({ _service: z.object({ sdl: z.string() }) }) });

export interface Extension {
  /** Absent when no extra subgraph could be added. */
  supergraph?: Supergraph;
  leftOut: { name: string; reason: string }[];
}

/** Adds the user's subgraphs in their order, so that one that fails costs none of the others. */
export async function addExtraSubgraphs(
  domains: SubgraphSchema[],
  extras: ExtraSubgraph[],
): Promise<Extension> {
  const ownSchema = buildSchema(await readFile(new URL("schema.graphql", import.meta.url), "utf8"));
  const loaded = await Promise.all(
    extras.map(async (extra) => ({ ...extra, sdl: await loadSdl(extra).catch(toError) })),
  );
  const accepted = [...domains];
  const extension: Extension = { leftOut: [] };
  for (const { name, url, sdl } of loaded) {
    try {
      if (sdl instanceof Error) {
        throw sdl;
      }
      const subgraph = { name, url, typeDefs: parse(sdl) };
      const supergraph = compose([...accepted, subgraph]);
      checkRunnable(supergraph);
      checkOnlyAdds(supergraph, ownSchema);
      accepted.push(subgraph);
      extension.supergraph = supergraph;
    } catch (error) {
      extension.leftOut.push({ name, reason: toError(error).message });
    }
  }
  return extension;
}

/** Directives such as `@authenticated` and `@context` compose, but only Apollo's router runs them. */
function checkRunnable({ sdl }: Supergraph): void {
  try {
    ApolloSupergraph.build(sdl, { validateSupergraph: false });
  } catch (error) {
    const problems = errorCauses(toError(error)) ?? [toError(error)];
    throw new Error(
      `The gateway cannot run it: ${problems.map(({ message }) => message).join(", ")}.`,
    );
  }
}

/** Checkout must not come to depend on an extra subgraph, nor a BFF lose a field to one. */
function checkOnlyAdds({ sdl, schema }: Supergraph, ownSchema: GraphQLSchema): void {
  if (/@join__field\(graph: [^\n]* override: "/.test(sdl)) {
    throw new Error("It uses @override, but an extra subgraph may only add to the graph.");
  }
  const changes = findBreakingChanges(ownSchema, schema).map(({ description }) => description);
  if (changes.length > 0) {
    throw new Error(`It would break Stoa's own schema: ${changes.join(" ")}`);
  }
}

async function loadSdl({ name, url, schemaFile }: ExtraSubgraph): Promise<string> {
  const setting = componentSetting(name, "SCHEMA_FILE");
  if (schemaFile) {
    return readFile(schemaFile, "utf8").catch((error) => {
      throw new Error(`${setting} cannot be read (${toError(error).message}).`);
    });
  }
  return fetchSdl(url).catch((error) => {
    const remedy = `Start it before the gateway, or set ${setting}.`;
    throw new Error(`It did not give its schema (${toError(error).message}). ${remedy}`);
  });
}

async function fetchSdl(url: string): Promise<string> {
  const response = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ query: "{ _service { sdl } }" }),
    redirect: "manual",
    signal: AbortSignal.timeout(schemaTimeoutMs),
  });
  const { data: reply } = schemaReply.safeParse(await response.json().catch(() => undefined));
  if (!reply) {
    throw new Error(`HTTP ${response.status}, without _service.sdl`);
  }
  return reply.data._service.sdl;
}

/** Of a failed fetch, only the cause says what happened. */
function toError(error: unknown): Error {
  if (!(error instanceof Error)) {
    return new Error(String(error));
  }
  return error.cause instanceof Error && error.cause.message ? error.cause : error;
}
