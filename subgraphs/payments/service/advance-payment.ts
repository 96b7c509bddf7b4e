import { setTimeout as delay } from "node:timers/promises";
import { reasonOf } from "#platform/telemetry/log";
import { changePayment, readPayment } from "./change-payment.js";
import type { Context } from "./context.js";
import { nextStep, type Step } from "./next-step.js";
import {
  type Payment,
  type Refund,
  withChargeReport,
  withReference,
  withRefundReport,
} from "./payment.js";
import type { Charge, Provider } from "./providers/provider.js";

/** The first retry is at once, since a look-up usually finds what a lost reply would have said. */
const retryWaitsMs = [0, 200, 600];

/**
 * Takes a payment as far towards its goal as the provider allows, and gives it as it then is.
 * A fault is not an error here: the caller sees whether the payment got where it wanted, and the
 * reconciler goes on with the rest.
 */
export async function advancePayment(
  context: Context,
  start: Payment,
  options: { lookUp: boolean },
): Promise<Payment> {
  let advanced = await tryToAdvance(context, start, options);
  for (const waitMs of retryWaitsMs) {
    if (advanced) {
      break;
    }
    await delay(waitMs);
    const payment = await readPayment(context, start.orderId);
    advanced = await tryToAdvance(context, payment, { lookUp: true });
  }
  return advanced ?? readPayment(context, start.orderId);
}

/** One try. Undefined if some outcome is left unknown. */
export async function tryToAdvance(
  context: Context,
  start: Payment,
  { lookUp }: { lookUp: boolean },
): Promise<Payment | undefined> {
  try {
    const payment = await advanceCharge(context, start, lookUp);
    return await advanceRefunds(context, payment, lookUp);
  } catch (error) {
    const { orderId, provider } = start;
    context.log.warn({ orderId, provider, reason: reasonOf(error) }, "payment outcome unknown");
    return undefined;
  }
}

async function advanceCharge(context: Context, start: Payment, lookUp: boolean) {
  const canHaveNews = lookUp && start.reference !== null && !start.isClosed;
  let payment = canHaveNews ? await takeStep(context, start, "lookUp") : start;
  // A step that is still due after the provider has answered is in progress there.
  const taken = new Set<Step>();
  for (let step = nextStep(payment); step && !taken.has(step); step = nextStep(payment)) {
    taken.add(step);
    payment = await takeStep(context, payment, step);
  }
  return payment;
}

async function takeStep(context: Context, payment: Payment, step: Step | "lookUp") {
  const { orderId } = payment;
  const provider = providerOf(context, payment);
  if (step === "open") {
    const opened = await provider.open(payment);
    return changePayment(context, {
      orderId,
      apply: (current) =>
        "reference" in opened
          ? withReference(current, opened.reference)
          : withChargeReport(current, { status: "DECLINED", message: opened.declineMessage }),
    });
  }
  const report = await provider[step](chargeOf(payment));
  return changePayment(context, { orderId, apply: (current) => withChargeReport(current, report) });
}

/** One refund that is stuck must not hold up the others. */
async function advanceRefunds(context: Context, start: Payment, lookUp: boolean) {
  const open = start.refunds.filter(
    ({ status }) => status === "PENDING" || (lookUp && status === "SUCCEEDED"),
  );
  const faults: unknown[] = [];
  let payment = start;
  for (const refund of open) {
    try {
      payment = await advanceRefund(context, payment, refund);
    } catch (error) {
      faults.push(error);
    }
  }
  if (faults.length > 0) {
    throw faults[0];
  }
  return payment;
}

/** Providers forget idempotency keys after a while, so a refund is looked for before it is sent. */
async function advanceRefund(context: Context, payment: Payment, refund: Refund) {
  const provider = providerOf(context, payment);
  const charge = chargeOf(payment);
  const found = await provider.lookUpRefund(charge, refund);
  const wasAccepted = refund.status !== "PENDING" || refund.reference !== null;
  if (!found && wasAccepted) {
    throw new Error(`Expected ${payment.provider} to know refund ${refund.id}, but it does not.`);
  }
  const report = found ?? (await provider.refund(charge, refund));
  return changePayment(context, {
    orderId: payment.orderId,
    apply: (current) => withRefundReport(current, refund.id, report),
  });
}

function providerOf({ providers }: Context, payment: Payment): Provider {
  const provider = providers.get(payment.provider);
  if (!provider) {
    throw new Error(`The ${payment.provider} provider is no longer set up.`);
  }
  return provider;
}

function chargeOf(payment: Payment): Charge {
  const { reference } = payment;
  if (reference === null) {
    throw new TypeError(`Expected a charge for order ${payment.orderId}, but none was opened.`);
  }
  return { ...payment, reference };
}
