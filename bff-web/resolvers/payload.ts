import { degradedIn } from "#platform/bff/degraded";
import type { Answer } from "#platform/graphql/gateway-client";

/** The gateway's payload, with the sections that it lacks. */
export function toPayload<Payload extends object>(answer: Answer<{ payload: Payload | null }>) {
  const { payload } = answer.data;
  return payload && { ...payload, degraded: degradedIn(answer) };
}
