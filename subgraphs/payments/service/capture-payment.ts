import { refuse } from "#platform/rpc/refusal";
import { advancePayment } from "./advance-payment.js";
import { changePayment } from "./change-payment.js";
import type { Context } from "./context.js";
import { isUnwanted, withCaptureWanted } from "./payment.js";
import { outcomeUnknown } from "./unfinished.js";

export async function capturePayment(context: Context, orderId: string) {
  const wanted = await changePayment(context, { orderId, apply: withCaptureWanted });
  if (wanted.goal === "AUTHORIZE" && !wanted.isClosed && !isUnwanted(wanted)) {
    throw refuse("CONFLICT", ["orderId"], "This payment has not been authorized yet.");
  }
  const payment = await advancePayment(context, wanted, { lookUp: false });
  if (payment.status === "CAPTURED") {
    return payment;
  }
  if (payment.status === "DECLINED" || payment.status === "VOIDED") {
    const message = payment.declineMessage ?? "The payment was cancelled or has expired.";
    throw refuse("PAYMENT_DECLINED", [], message);
  }
  throw outcomeUnknown();
}
