import { Code, ConnectError } from "@connectrpc/connect";
import type { Refund } from "./payment.js";

// Neither error carries a Violation, which tells the caller to repeat the step.

export function outcomeUnknown(): ConnectError {
  return new ConnectError("The payment provider has not given its answer yet.", Code.Unavailable);
}

export function refundUnfinished(refunds: Refund[]): ConnectError {
  const failed = refunds.find(({ status }) => status === "FAILED");
  if (!failed) {
    return outcomeUnknown();
  }
  const remedy = "Staff have to send it, and then call markRefundSent.";
  const message = `The payment provider could not make refund ${failed.id}. ${remedy}`;
  return new ConnectError(message, Code.FailedPrecondition);
}
