import type { UserErrorFragment } from "../operations.generated.js";
import { outsideInput } from "../user-errors.js";

type Keyed = { idempotencyKey: string };

/** A gateway's payload with the key of its request, so that an app can match it to its queue. */
export function toPayload<Payload extends object>(
  payload: Payload | null,
  { idempotencyKey }: Keyed,
) {
  return payload && { ...payload, idempotencyKey };
}

/** For a mutation that has side by side the arguments that the gateway gathers in `input`. */
export function toFlatPayload<Payload extends { userErrors: UserErrorFragment[] }>(
  payload: Payload | null,
  keyed: Keyed,
) {
  return toPayload(
    payload && { ...payload, userErrors: payload.userErrors.map(outsideInput) },
    keyed,
  );
}
