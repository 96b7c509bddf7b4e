import { decodeJwt } from "jose";
import { LRUCache } from "lru-cache";
import type { Graph, GraphRequest, GraphResult } from "#platform/graphql/graph";
import { noteStale } from "#platform/resilience/staleness";
import type { Call } from "#platform/rpc/call";
import { isRootRead, keyOf } from "./reads.js";

const mostCharacters = 32 * 1024 * 1024;

interface Kept {
  /** As text, because the gateway merges other subgraphs' fields into the objects it is given. */
  json: string;
  at: number;
}

/**
 * Answers browsing from memory while catalog is down. Only what a caller without a token was told
 * is kept, so it is public. Checkout asks catalog's service itself, and never comes through here.
 */
export function withStaleAnswers(catalog: Graph, mostSeconds: number): Graph {
  const answers = new LRUCache<string, Kept>({
    ttl: mostSeconds * 1000,
    maxSize: mostCharacters,
    sizeCalculation: ({ json }, key) => json.length + key.length,
  });

  function recall(key: string, call: Call): GraphResult | undefined {
    const kept = isShopper(call) ? answers.get(key) : undefined;
    if (!kept) {
      return undefined;
    }
    noteStale(call, Math.floor((Date.now() - kept.at) / 1000));
    return JSON.parse(kept.json);
  }

  async function browse(request: GraphRequest, call: Call): Promise<GraphResult> {
    const key = keyOf(request);
    let result: GraphResult;
    try {
      result = await catalog.execute(request, call);
    } catch (error) {
      return recall(key, call) ?? Promise.reject(error);
    }
    if (result.errors?.every(({ extensions }) => extensions?.code === "UNAVAILABLE")) {
      return recall(key, call) ?? result;
    }
    if (!result.errors && call.token === undefined) {
      answers.set(key, { json: JSON.stringify(result), at: Date.now() });
    }
    return result;
  }

  return {
    execute(request, call) {
      const canBeMarked = call.staleness !== undefined;
      return canBeMarked && isRootRead(request)
        ? browse(request, call)
        : catalog.execute(request, call);
    },
    subscribe: (request, call) => catalog.subscribe(request, call),
  };
}

/** Staff would miss their drafts, and edit old values. The token gains nothing, so is not verified. */
function isShopper({ token }: Call): boolean {
  try {
    return token === undefined || decodeJwt(token).role === "customer";
  } catch {
    return false;
  }
}
