import { formatMoney, money } from "#platform/money/money";
import type { Call } from "#platform/rpc/call";
import type { Client } from "#platform/rpc/client";
import {
  type Payment,
  PaymentActionKind,
  PaymentStatus,
  type PaymentsService,
} from "#proto/payments/v1/payments_pb";
import type { Order } from "../order.js";
import type { OrdersSettings } from "../settings.js";
import type { Entry } from "../timeline.js";
import { checkoutFailed, type Outcome } from "./outcome.js";
import type { PaymentChoice, Step } from "./steps.js";

export interface PaymentWork {
  payments: Client<typeof PaymentsService>;
  settings: OrdersSettings;
  order: Order;
  /** This step, and those after it. */
  remaining: Step[];
  call: Call;
}

// An event wakes a waiting order. Asking as well covers the time that NATS is down.
const challengePollSeconds = 5;
const transferPollSeconds = 300;

/** Starts the payment, or asks how it stands: for payments the two are one call. */
export async function authorizePayment(work: PaymentWork, choice: PaymentChoice): Promise<Outcome> {
  const { payments, order, remaining, call } = work;
  const { id: orderId, number: orderNumber, customerId } = order;
  const request = { ...choice, orderId, orderNumber, customerId, amount: totalOf(order) };
  const { payment } = await payments.authorizePayment(request, call);
  switch (payment?.status) {
    case PaymentStatus.AUTHORIZED:
    case PaymentStatus.CAPTURED:
      return {};
    case PaymentStatus.DECLINED:
    case PaymentStatus.VOIDED:
      return declined(work, payment.declineMessage ?? "The payment was declined.");
    case PaymentStatus.REQUIRES_ACTION:
      return remaining[0]?.name === "awaitPayment"
        ? keepWaiting(work, payment)
        : startWaiting(work, payment, choice);
    default:
      throw new Error("The payment's outcome is not known yet.");
  }
}

export async function capturePayment({ payments, order, call }: PaymentWork): Promise<Outcome> {
  await payments.capturePayment({ orderId: order.id }, call);
  const entry: Entry = {
    kind: "PAYMENT_CAPTURED",
    message: `Paid ${formatMoney(totalOf(order))}.`,
  };
  return { change: (current) => ({ order: { ...current, isPaid: true }, entries: [entry] }) };
}

export async function reversePayment({ payments, order, call }: PaymentWork): Promise<Outcome> {
  const { payment } = await payments.reversePayment({ orderId: order.id }, call);
  if (!payment || payment.status === PaymentStatus.DECLINED) {
    return {};
  }
  const entry: Entry = { kind: "PAYMENT_REVERSED", message: "No charge or hold is kept." };
  return { change: (current) => ({ order: current, entries: [entry] }) };
}

export async function refundPayment(work: PaymentWork, refundId: string): Promise<Outcome> {
  const { payments, order, call } = work;
  const refund = order.refunds.find(({ id }) => id === refundId);
  if (!refund) {
    throw new RangeError(`Expected a refund of ${order.id}, but got ${refundId}.`);
  }
  const amount = money(refund.amount, order.currency);
  await payments.refundPayment({ orderId: order.id, idempotencyKey: refundId, amount }, call);
  return {
    change(current) {
      const refunds = current.refunds.map((other) =>
        other.id === refundId ? { ...other, completedAt: new Date() } : other,
      );
      const entry: Entry = { kind: "REFUNDED", message: `Refunded ${formatMoney(amount)}.` };
      return { order: { ...current, refunds }, entries: [entry] };
    },
  };
}

/** The first look follows at once, since the news may have come before anyone was waiting for it. */
function startWaiting(work: PaymentWork, { action }: Payment, payment: PaymentChoice): Outcome {
  const { settings, remaining } = work;
  const isTransfer = action?.kind === PaymentActionKind.TRANSFER;
  const seconds = isTransfer
    ? settings.STOA_TRANSFER_WINDOW_SECONDS
    : settings.STOA_PAYMENT_WINDOW_SECONDS;
  // A transfer takes days. The goods are kept for it, and the cart is free for other purchases.
  const first: Step[] = isTransfer ? [{ name: "commitStock" }, { name: "completeCart" }] : [];
  const later = remaining.slice(1).filter(({ name }) => !first.some((step) => step.name === name));
  const message = isTransfer ? "Waiting for a transfer." : "Waiting for the buyer's approval.";
  return {
    steps: [...first, { name: "awaitPayment", payment }, ...later],
    change: (order) => ({
      order: {
        ...order,
        status: "AWAITING_PAYMENT",
        paymentDueAt: new Date(Date.now() + seconds * 1000),
        paymentInstructions: action?.instructions,
      },
      entries: [{ kind: "PAYMENT_AWAITED", message }],
    }),
  };
}

function keepWaiting(work: PaymentWork, { action }: Payment): Outcome {
  const secondsLeft = ((work.order.paymentDueAt?.getTime() ?? 0) - Date.now()) / 1000;
  if (secondsLeft <= 0) {
    return declined(work, "The payment was not completed in time.");
  }
  const isTransfer = action?.kind === PaymentActionKind.TRANSFER;
  const pollSeconds = isTransfer ? transferPollSeconds : challengePollSeconds;
  return { steps: work.remaining, pauseSeconds: Math.min(pollSeconds, secondsLeft) };
}

function declined({ order, remaining }: PaymentWork, message: string): Outcome {
  return checkoutFailed(order, remaining, [
    { code: "PAYMENT_DECLINED", field: ["payment"], message },
  ]);
}

function totalOf({ totals, currency }: Order) {
  return money(totals.total, currency);
}
