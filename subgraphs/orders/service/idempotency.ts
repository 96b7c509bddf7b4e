import { checkSameInput, type KeyedRequest } from "#platform/idempotency/keyed-request";

/** What an earlier request with this key made, if there was one. */
export function findRepeat<Made extends { request?: KeyedRequest }>(
  made: Made[],
  request: KeyedRequest,
): Made | undefined {
  const earlier = made.find((candidate) => candidate.request?.key === request.key);
  if (earlier?.request) {
    checkSameInput(earlier.request, request);
  }
  return earlier;
}
