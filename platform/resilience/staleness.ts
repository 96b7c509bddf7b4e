import type { GraphResult } from "../graphql/graph.js";
import type { Call } from "../rpc/call.js";

/** Records that the answer to this call's operation will hold data of this age. */
export function noteStale({ staleness }: Call, ageSeconds: number): void {
  if (staleness) {
    staleness.ageSeconds = Math.max(staleness.ageSeconds ?? 0, ageSeconds);
  }
}

export function markedIfStale(result: GraphResult, { staleness }: Call): GraphResult {
  return staleness?.ageSeconds === undefined
    ? result
    : { ...result, extensions: { ...result.extensions, stale: { ...staleness } } };
}
