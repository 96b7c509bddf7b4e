import type { FormattedExecutionResult } from "graphql";
import type { Call } from "../rpc/call.js";

export interface GraphRequest {
  query: string;
  variables?: Record<string, unknown>;
  operationName?: string;
}

export type GraphResult = FormattedExecutionResult<Record<string, unknown>>;

/** One hop to a GraphQL server. It has an in-memory form and a network form, which act alike. */
export interface Graph {
  /** Rejects only when the server cannot be reached. */
  execute(request: GraphRequest, call: Call): Promise<GraphResult>;
  /** Runs until `call.signal` aborts. A result without `data` is the last, and says why. */
  subscribe(request: GraphRequest, call: Call): AsyncIterable<GraphResult>;
}

/** A stream that ends on its first result, as one that is refused does. */
export async function* only(result: GraphResult): AsyncIterableIterator<GraphResult> {
  yield result;
}
