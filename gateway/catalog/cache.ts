import { LRUCache } from "lru-cache";
import type { Bus } from "#platform/events/bus";
import type { Graph, GraphRequest, GraphResult } from "#platform/graphql/graph";
import { safetyOfRequest } from "#platform/resilience/safety";
import type { Call } from "#platform/rpc/call";
import { ProductChangedSchema } from "#proto/catalog/v1/catalog_pb";
import { CollectionChangedSchema } from "#proto/catalog/v1/collection_pb";
import { isPublicRead, keyOf } from "./reads.js";

/** Bounds what no event of catalog's tells of: its copies of stock and ratings, and a lost event. */
const longestKeptMs = 30_000;

/** V8 may hold a character in two bytes. */
const bytesPerCharacter = 2;

/**
 * Answers catalog's own root fields from memory, for callers without a token, who are all told the
 * same. A cart's lines come as entities and checkout asks catalog's service, so neither is cached.
 * Any change to the catalogue empties it.
 */
export function withCache(
  catalog: Graph,
  { bytes, bus }: { bytes: number; bus: Pick<Bus, "listen" | "streamId"> },
): Graph & { dispose(): void } {
  // As text, because the gateway merges other subgraphs' fields into the objects it is given.
  const answers = new LRUCache<string, string>({
    ttl: longestKeptMs,
    maxSize: bytes,
    sizeCalculation: (json, key) => bytesPerCharacter * (json.length + key.length),
  });
  let changes = 0;

  function forget(): void {
    changes += 1;
    answers.clear();
  }

  async function browse(request: GraphRequest, call: Call): Promise<GraphResult> {
    const key = keyOf(request);
    const kept = answers.get(key);
    if (kept) {
      return JSON.parse(kept);
    }
    const changesBefore = changes;
    const result = await catalog.execute(request, call);
    if (!result.errors && changes === changesBefore) {
      answers.set(key, JSON.stringify(result));
    }
    return result;
  }

  const stops = [ProductChangedSchema, CollectionChangedSchema].map(({ typeName: type }) =>
    bus.listen({ type, onEvent: forget, onConnected: forget }),
  );
  return {
    execute(request, call) {
      if (safetyOfRequest(request) !== "read") {
        // Whoever made a change through this gateway need not wait for its event.
        return catalog.execute(request, call).finally(forget);
      }
      const hearsChanges = bus.streamId() !== undefined;
      return hearsChanges && isPublicRead(request, call)
        ? browse(request, call)
        : catalog.execute(request, call);
    },
    subscribe: (request, call) => catalog.subscribe(request, call),
    dispose() {
      for (const stop of stops) {
        stop();
      }
    },
  };
}
