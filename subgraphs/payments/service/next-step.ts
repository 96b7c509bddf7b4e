import { isUnwanted, type Payment, type PaymentState, type Refund } from "./payment.js";

export type Step = "open" | "authorize" | "capture" | "cancel";

const hourSeconds = 3600;
const daySeconds = 24 * hourSeconds;
/** How long a bank may take to send back a refund that it cannot deliver. */
const refundWatchSeconds = 30 * daySeconds;

/** What the provider has to be asked to do to the charge, if anything. */
export function nextStep(payment: PaymentState): Step | undefined {
  if (payment.isClosed) {
    return undefined;
  }
  if (payment.reference === null) {
    return "open";
  }
  if (isUnwanted(payment)) {
    return "cancel";
  }
  if (payment.status === "PENDING") {
    return "authorize";
  }
  return payment.goal === "CAPTURE" ? "capture" : undefined;
}

/**
 * When to ask the provider again, or undefined for never. The longer that a payment has not
 * changed, the less often it is asked about.
 */
export function secondsUntilCheck(payment: Payment, soonestSeconds: number): number | undefined {
  const waitsForStaff = payment.action?.kind === "TRANSFER" && !isUnwanted(payment);
  const hasPendingRefund = payment.refunds.some(({ status }) => status === "PENDING");
  if ((!payment.isClosed && !waitsForStaff) || hasPendingRefund) {
    return Math.max(soonestSeconds, Math.min(secondsSince(payment.changedAt) / 10, hourSeconds));
  }
  return payment.refunds.some(mayStillFail) ? daySeconds : undefined;
}

function mayStillFail({ status, requestedAt }: Refund): boolean {
  return status === "SUCCEEDED" && secondsSince(requestedAt) < refundWatchSeconds;
}

function secondsSince(time: Date): number {
  return (Date.now() - time.getTime()) / 1000;
}
