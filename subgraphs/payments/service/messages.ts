import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import type { Selectable } from "kysely";
import { money } from "#platform/money/money";
import { PaymentEntryKind, PaymentRefundStatus } from "#proto/payments/v1/history_pb";
import { PaymentActionKind, PaymentStatus } from "#proto/payments/v1/payments_pb";
import type { PaymentState, Refund } from "./payment.js";
import type { Tables } from "./tables.js";

export function toPayment(payment: PaymentState) {
  const { action, currency } = payment;
  return {
    orderId: payment.orderId,
    orderNumber: payment.orderNumber,
    version: payment.version,
    customerId: payment.customerId ?? undefined,
    provider: payment.provider,
    status: PaymentStatus[payment.status],
    amount: money(payment.amount, currency),
    captured: money(payment.captured, currency),
    refunded: money(payment.refunded, currency),
    action: action ? { ...action, kind: PaymentActionKind[action.kind] } : undefined,
    declineMessage: payment.declineMessage ?? undefined,
    createdAt: timestampFromDate(payment.createdAt),
  };
}

export function toPaymentWithoutSecret(payment: PaymentState) {
  const action = payment.action && { ...payment.action, clientSecret: undefined };
  return toPayment({ ...payment, action });
}

export function toEntry(entry: Selectable<Tables["paymentEntries"]>, currency: string) {
  return {
    id: entry.id,
    kind: PaymentEntryKind[entry.kind],
    amount: money(entry.amount, currency),
    refundId: entry.refundId ?? undefined,
    staffId: entry.staffId ?? undefined,
    reference: entry.reference ?? undefined,
    at: timestampFromDate(entry.at),
  };
}

export function toRefund(refund: Refund, currency: string) {
  return {
    id: refund.id,
    status: PaymentRefundStatus[refund.status],
    amount: money(refund.amount, currency),
    providerReference: refund.reference ?? undefined,
    failureReason: refund.failureReason ?? undefined,
    requestedAt: timestampFromDate(refund.requestedAt),
  };
}
