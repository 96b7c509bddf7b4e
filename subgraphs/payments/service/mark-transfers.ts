import { notFound } from "#platform/rpc/not-found";
import { refuse } from "#platform/rpc/refusal";
import { changePayment, type StaffNote } from "./change-payment.js";
import type { Context } from "./context.js";
import { type Payment, withChargeReport, withRefundReport } from "./payment.js";
import { findOrderOfRefund } from "./store.js";

export function markPaymentReceived(context: Context, orderId: string, note: StaffNote) {
  return changePayment(context, { orderId, note, apply: withTransferReceived });
}

function withTransferReceived(payment: Payment): Payment {
  if (payment.provider !== "manual") {
    throw refuse("CONFLICT", ["orderId"], "This order is not paid by bank transfer.");
  }
  if (payment.status === "CAPTURED") {
    return payment;
  }
  if (payment.goal === "REVERSE") {
    const message = "This order no longer waits for a transfer. Send the money back.";
    throw refuse("CONFLICT", ["orderId"], message);
  }
  if (payment.status !== "REQUIRES_ACTION") {
    throw refuse("CONFLICT", ["orderId"], "The buyer has not been asked for a transfer yet.");
  }
  return withChargeReport(payment, { status: "CAPTURED" });
}

export async function markRefundSent(context: Context, refundId: string, note: StaffNote) {
  const found = await findOrderOfRefund(context.database.sql, refundId);
  if (!found) {
    throw notFound("refund", ["refundId"]);
  }
  const apply = (payment: Payment) => withRefundSent(payment, refundId);
  return changePayment(context, { orderId: found.orderId, note, apply });
}

function withRefundSent(payment: Payment, refundId: string): Payment {
  const status = payment.refunds.find(({ id }) => id === refundId)?.status;
  if (status === "PENDING" || status === "SUCCEEDED") {
    throw refuse("CONFLICT", ["refundId"], "The payment provider sends this refund.");
  }
  return withRefundReport(payment, refundId, { status: "SENT" });
}
