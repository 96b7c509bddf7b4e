import { type Money, sum } from "#platform/money/money";
import type { EnumName } from "#platform/rpc/enums";
import { newId } from "#platform/validation/ids";
import type { PaymentRefundStatus } from "#proto/payments/v1/history_pb";
import type { PaymentActionKind, PaymentStatus } from "#proto/payments/v1/payments_pb";

export type Status = EnumName<typeof PaymentStatus>;
export type RefundStatus = EnumName<typeof PaymentRefundStatus>;

interface Action {
  kind: EnumName<typeof PaymentActionKind>;
  clientSecret?: string;
  instructions?: string;
}

export interface PaymentState {
  orderId: string;
  orderNumber: string;
  customerId: string | null;
  version: number;
  provider: string;
  /** Kept only while PENDING, so that any instance can finish the authorization. */
  token: string | null;
  /** The provider's id for the charge. No money is asked for until it is stored. */
  reference: string | null;
  /** What the order wants. It is stored before the provider hears of it, and never moves back. */
  goal: "AUTHORIZE" | "CAPTURE" | "REVERSE";
  status: Status;
  /** The provider holds nothing, and can never take more than it has. */
  isClosed: boolean;
  action: Action | null;
  declineMessage: string | null;
  currency: string;
  amount: bigint;
  captured: bigint;
  refunded: bigint;
  createdAt: Date;
  changedAt: Date;
}

export interface Payment extends PaymentState {
  refunds: Refund[];
}

export interface Refund {
  id: string;
  orderId: string;
  idempotencyKey: string | null;
  amount: bigint;
  status: RefundStatus;
  reference: string | null;
  failureReason: string | null;
  requestedAt: Date;
}

export interface PaymentRequest {
  orderId: string;
  orderNumber: string;
  customerId?: string;
  amount: Money;
  provider: string;
  token?: string;
}

/** What a provider says of a charge. It may be out of date by the time it is recorded. */
export type ChargeReport =
  | { status: "PENDING" | "AUTHORIZED" | "CAPTURED" | "VOIDED" }
  | { status: "REQUIRES_ACTION"; action: Action }
  | { status: "DECLINED"; message: string };

export interface RefundReport {
  status: RefundStatus;
  reference?: string;
  failureReason?: string;
}

const stage: Record<Status, number> = {
  PENDING: 0,
  REQUIRES_ACTION: 1,
  AUTHORIZED: 2,
  CAPTURED: 3,
  DECLINED: 3,
  VOIDED: 3,
};

// A bank can send back a refund that had succeeded, so FAILED comes after it.
const refundStage: Record<RefundStatus, number> = {
  PENDING: 0,
  SUCCEEDED: 1,
  TO_SEND: 1,
  FAILED: 2,
  SENT: 3,
};

export function newPayment(request: PaymentRequest): Payment {
  const now = new Date();
  return {
    orderId: request.orderId,
    orderNumber: request.orderNumber,
    customerId: request.customerId ?? null,
    version: 0,
    provider: request.provider,
    token: request.token ?? null,
    reference: null,
    goal: "AUTHORIZE",
    status: "PENDING",
    isClosed: false,
    action: null,
    declineMessage: null,
    currency: request.amount.currency,
    amount: request.amount.minorUnits,
    captured: 0n,
    refunded: 0n,
    createdAt: now,
    changedAt: now,
    refunds: [],
  };
}

/** The first charge to be stored is the payment's. Any other is never authorized. */
export function withReference(payment: Payment, reference: string): Payment {
  return payment.reference === null && !payment.isClosed ? { ...payment, reference } : payment;
}

export function withChargeReport(payment: Payment, report: ChargeReport): Payment {
  if (payment.isClosed) {
    return payment;
  }
  const next = stage[report.status] > stage[payment.status] ? moved(payment, report) : payment;
  if (report.status === "CAPTURED") {
    return withUnwantedMoneyReturned({ ...next, isClosed: true, captured: next.amount });
  }
  // A declined charge stays open until it is cancelled: a browser could try it again.
  const neverOpened = report.status === "DECLINED" && payment.reference === null;
  return report.status === "VOIDED" || neverOpened ? { ...next, isClosed: true } : next;
}

function moved(payment: Payment, report: ChargeReport): Payment {
  return {
    ...payment,
    status: report.status,
    token: null,
    action: report.status === "REQUIRES_ACTION" ? report.action : null,
    declineMessage: report.status === "DECLINED" ? report.message : null,
  };
}

export function withCaptureWanted(payment: Payment): Payment {
  const isReady = payment.status === "AUTHORIZED" && payment.goal === "AUTHORIZE";
  return isReady ? { ...payment, goal: "CAPTURE" } : payment;
}

export function withReversalWanted(payment: Payment): Payment {
  const next: Payment = { ...payment, goal: "REVERSE" };
  return next.reference === null
    ? withChargeReport(next, { status: "VOIDED" })
    : withUnwantedMoneyReturned(next);
}

export function isUnwanted({ goal, status }: PaymentState): boolean {
  return goal === "REVERSE" || status === "DECLINED";
}

function withUnwantedMoneyReturned(payment: Payment): Payment {
  const amount = refundableOf(payment);
  return isUnwanted(payment) && amount > 0n
    ? withRefund(payment, { amount, idempotencyKey: null })
    : payment;
}

/** Every refund counts from when it is asked for. One that failed is still owed. */
export function refundableOf({ captured, refunds }: Payment): bigint {
  return captured - sum(refunds.map(({ amount }) => amount));
}

export function withRefund(
  payment: Payment,
  request: Pick<Refund, "amount" | "idempotencyKey">,
): Payment {
  const refund: Refund = {
    ...request,
    id: newId("repayment"),
    orderId: payment.orderId,
    status: "PENDING",
    reference: null,
    failureReason: null,
    requestedAt: new Date(),
  };
  return { ...payment, refunds: [...payment.refunds, refund] };
}

export function withRefundReport(payment: Payment, id: string, report: RefundReport): Payment {
  const refunds = payment.refunds.map((refund) =>
    refund.id === id ? reported(refund, report) : refund,
  );
  const refunded = sum(refunds.filter(isReturned).map(({ amount }) => amount));
  return { ...payment, refunds, refunded };
}

function reported(refund: Refund, report: RefundReport): Refund {
  const next = { ...refund, reference: refund.reference ?? report.reference ?? null };
  const failureReason = report.failureReason ?? refund.failureReason;
  return refundStage[report.status] > refundStage[refund.status]
    ? { ...next, status: report.status, failureReason }
    : next;
}

export function isReturned({ status }: Refund): boolean {
  return status !== "PENDING" && status !== "FAILED";
}
