import type { GraphRequest } from "#platform/graphql/graph";
import { safetyOfRequest } from "#platform/resilience/safety";
import type { Call } from "#platform/rpc/call";

/** A read of catalog's own root fields. A cart's lines come as entities, and are not one. */
export function isRootRead(request: GraphRequest): boolean {
  return request.variables?.representations === undefined && safetyOfRequest(request) === "read";
}

/** Every caller without a token is told the same. */
export function isPublicRead(request: GraphRequest, { token }: Call): boolean {
  return token === undefined && isRootRead(request);
}

export function keyOf({ query, variables }: GraphRequest): string {
  return `${JSON.stringify(variables)} ${query}`;
}
