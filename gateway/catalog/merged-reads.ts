import type { Graph, GraphRequest, GraphResult } from "#platform/graphql/graph";
import { safetyOfRequest } from "#platform/resilience/safety";
import type { Call } from "#platform/rpc/call";
import { isPublicRead, keyOf } from "./reads.js";

interface Flight {
  deadline: number;
  /** Each is given the answer as text, or nothing if there was none without errors. */
  followers: ((json: string | undefined) => void)[];
}

/**
 * Has a public read wait for the same one that is under way. Nothing is kept once that is answered,
 * and no read joins one that began before a change made through this gateway.
 */
export function withMergedReads(catalog: Graph): Graph {
  const flights = new Map<string, Flight>();

  async function lead(key: string, request: GraphRequest, call: Call): Promise<GraphResult> {
    const flight: Flight = { deadline: deadlineOf(call), followers: [] };
    flights.set(key, flight);
    let json: string | undefined;
    try {
      const result = await catalog.execute(request, call);
      // As text, because the gateway merges other subgraphs' fields into the objects it is given.
      json = flight.followers.length > 0 && !result.errors ? JSON.stringify(result) : undefined;
      return result;
    } finally {
      if (flights.get(key) === flight) {
        flights.delete(key);
      }
      for (const follower of flight.followers) {
        follower(json);
      }
    }
  }

  /** The leader may have failed only because its own caller left, so a follower then asks too. */
  async function follow({ followers }: Flight, request: GraphRequest, call: Call) {
    const json = await new Promise<string | undefined>((resolve) => followers.push(resolve));
    return json === undefined ? catalog.execute(request, call) : JSON.parse(json);
  }

  return {
    execute(request, call) {
      if (safetyOfRequest(request) !== "read") {
        return catalog.execute(request, call).finally(() => flights.clear());
      }
      if (!isPublicRead(request, call)) {
        return catalog.execute(request, call);
      }
      const key = keyOf(request);
      const flight = flights.get(key);
      const endsInTime = flight && flight.deadline <= deadlineOf(call);
      return endsInTime ? follow(flight, request, call) : lead(key, request, call);
    },
    subscribe: (request, call) => catalog.subscribe(request, call),
  };
}

function deadlineOf({ deadline }: Call): number {
  return deadline ?? Number.POSITIVE_INFINITY;
}
