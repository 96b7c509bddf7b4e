import type { EnumName } from "#platform/rpc/enums";
import type { PaymentEntryKind } from "#proto/payments/v1/history_pb";
import type { Payment, RefundStatus, Status } from "./payment.js";

type Kind = EnumName<typeof PaymentEntryKind>;

export interface Entry {
  kind: Kind;
  amount: bigint;
  refundId?: string;
}

const kindByStatus: Record<Status, Kind> = {
  PENDING: "STARTED",
  REQUIRES_ACTION: "ACTION_REQUIRED",
  AUTHORIZED: "AUTHORIZED",
  CAPTURED: "CAPTURED",
  DECLINED: "DECLINED",
  VOIDED: "VOIDED",
};

const kindByRefundStatus: Record<RefundStatus, Kind> = {
  PENDING: "REFUND_REQUESTED",
  SUCCEEDED: "REFUNDED",
  TO_SEND: "REFUNDED",
  FAILED: "REFUND_FAILED",
  SENT: "REFUND_SENT",
};

/** The ledger is worked out from each change, so that no use case can forget to write it. */
export function entriesBetween(before: Payment | undefined, after: Payment): Entry[] {
  const kinds = new Set<Kind>();
  if (after.goal !== before?.goal && after.goal !== "AUTHORIZE") {
    kinds.add(after.goal === "CAPTURE" ? "CAPTURE_REQUESTED" : "REVERSAL_REQUESTED");
  }
  if (after.status !== before?.status) {
    kinds.add(kindByStatus[after.status]);
  }
  if (after.captured > (before?.captured ?? 0n)) {
    kinds.add("CAPTURED");
  }
  const statusBefore = new Map(before?.refunds.map(({ id, status }) => [id, status]));
  const refundEntries = after.refunds
    .filter(({ id, status }) => status !== statusBefore.get(id))
    .map(({ id, status, amount }) => ({ kind: kindByRefundStatus[status], amount, refundId: id }));
  return [...[...kinds].map((kind) => ({ kind, amount: after.amount })), ...refundEntries];
}
