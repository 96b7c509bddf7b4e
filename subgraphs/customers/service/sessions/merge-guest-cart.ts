import { type Call, remainingMs } from "#platform/rpc/call";
import type { Client } from "#platform/rpc/client";
import { violationsOf } from "#platform/rpc/refusal";
import { type Log, reasonOf } from "#platform/telemetry/log";
import type { CartsService } from "#proto/carts/v1/carts_pb";

const patienceMs = 1000;

/** Gives the id of the merged cart. It never fails, and leaves its caller time to answer. */
export async function mergeGuestCart(
  { carts, log }: { carts: Client<typeof CartsService>; log: Log },
  guestCartId: string,
  call: Call,
): Promise<string | undefined> {
  const deadline = Date.now() + Math.min(patienceMs, remainingMs(call) / 2);
  try {
    return (await carts.mergeCart({ guestCartId }, { ...call, deadline })).cart?.id;
  } catch (error) {
    const level = violationsOf(error).length > 0 ? "debug" : "warn";
    log[level]({ requestId: call.requestId, reason: reasonOf(error) }, "guest cart not merged");
    return undefined;
  }
}
