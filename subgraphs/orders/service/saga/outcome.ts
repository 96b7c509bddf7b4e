import type { Violation } from "#platform/rpc/refusal";
import type { Order } from "../order.js";
import type { Change } from "../timeline.js";
import { compensationSteps, type Step } from "./steps.js";

/** What a finished step leads to. Both parts are recorded together or not at all. */
export interface Outcome {
  /** In place of the steps that would follow. */
  steps?: Step[];
  pauseSeconds?: number;
  /** Given the order as it is under lock, which may be newer than the step saw it. */
  change?(order: Order): Change;
}

/** The checkout is over: the buyer is told at once, and then what it did is undone. */
export function checkoutFailed(order: Order, remaining: Step[], failure: Violation[]): Outcome {
  const closingReason = failure.map(({ message }) => message).join(" ");
  return {
    steps: compensationSteps(order, remaining),
    change(current) {
      // The buyer may have been told that it was confirmed, and must hear that it no longer is.
      const status = current.confirmedAt ? "CANCELLED" : "FAILED";
      return {
        order: { ...abandoned(current), status, failure, closingReason },
        entries: [{ kind: status, message: closingReason }],
      };
    },
  };
}

/** An order that came to nothing waits for nothing, and leaves its cart free to check out again. */
export function abandoned(order: Order): Order {
  return { ...notAwaiting(order), cartClaim: undefined, addressHold: undefined };
}

export function notAwaiting(order: Order): Order {
  return { ...order, paymentDueAt: undefined, paymentInstructions: undefined };
}
