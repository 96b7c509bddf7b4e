import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { createLog } from "#platform/telemetry/log";
import { newId } from "#platform/validation/ids";
import { type StripeStandIn, startStripe } from "#test/stripe";
import { stripeError } from "#test/stripe-books";
import type { Provider } from "../provider.js";
import { createStripeProvider } from "./index.js";

let stripe: StripeStandIn;
let provider: Provider;

beforeEach(async () => {
  stripe = await startStripe();
  const { STOA_STRIPE_URL: url, STOA_STRIPE_SECRET_KEY: secretKey } = stripe.environment;
  provider = createStripeProvider({ url, secretKey, log: createLog("error") });
});
afterEach(() => stripe.dispose());

const refund = { id: "repayment_1", amount: 300n };

async function chargeAfter(steps: string[], details = {}) {
  const order = { orderId: newId("order"), orderNumber: "1001", amount: 1000n, currency: "USD" };
  const given = { ...order, token: "pm_card_visa", ...details };
  const charge = { ...given, ...(await provider.open(given)) };
  for (const step of steps) {
    await provider[step](charge);
  }
  return charge;
}

describe("a decline", () => {
  it.each([
    [49n, "USD", "This amount is too small to pay by card."],
    [100_000_000n, "VND", "This amount is too large to pay by card."],
  ])("of %s minor units of %s says why", async (amount, currency, declineMessage) => {
    expect(await chargeAfter([], { amount, currency })).toMatchObject({ declineMessage });
  });

  it.each([
    ["card_error", "The bank said no."],
    ["invalid_request_error", "This card could not be used. Try another."],
  ])("by a %s tells the buyer only what is meant for them", async (type, message) => {
    const charge = await chargeAfter(["authorize"]);
    stripe.failNext("capture", stripeError(402, type, "card_declined", "The bank said no."));
    expect(await provider.capture(charge)).toEqual({ status: "DECLINED", message });
  });
});

it.each([
  stripeError(429, "invalid_request_error", "rate_limit"),
  stripeError(429, "invalid_request_error", "lock_timeout"),
  stripeError(400, "invalid_request_error", "lock_timeout"),
  stripeError(403, "invalid_request_error"),
  { ...stripeError(402, "card_error"), headers: { "stripe-should-retry": "true" } },
])("a $status with $body.error.code decides nothing, and the step works later", async (reply) => {
  const charge = await chargeAfter([]);
  for (const [step, operation, status] of [
    ["authorize", "confirm", "AUTHORIZED"],
    ["capture", "capture", "CAPTURED"],
    ["refund", "refund", "SUCCEEDED"],
  ]) {
    stripe.turnAwayNext(operation, reply);
    await expect(provider[step](charge, refund)).rejects.toThrow(String(reply.status));
    expect(await provider[step](charge, refund)).toMatchObject({ status });
  }
});

describe("an idempotency key", () => {
  it("is not replaced while a request is running under it", async () => {
    const charge = await chargeAfter([]);
    const held = stripe.holdNext("confirm");
    const first = provider.authorize(charge);
    const release = await held;
    await expect(provider.authorize(charge)).rejects.toThrow("idempotency_key_in_use");
    release();
    expect(await first).toEqual({ status: "AUTHORIZED" });
  });

  it("is replaced if it opened an intent with other parameters, as before an upgrade", async () => {
    const { orderId } = await chargeAfter([]);
    const charge = await chargeAfter([], { orderId, orderNumber: "#1001" });
    expect(await provider.authorize(charge)).toEqual({ status: "AUTHORIZED" });
  });
});

describe("with refunds made in the dashboard, Stoa's own", () => {
  it("is found behind a page of them", async () => {
    const charge = await chargeAfter(["authorize", "capture"]);
    const made = await provider.refund(charge, refund);
    for (let count = 0; count < 100; count++) {
      stripe.refundByHand(stripe.intents[0], 1);
    }
    expect(await provider.lookUpRefund(charge, refund)).toEqual(made);
    expect(await provider.lookUpRefund(charge, { id: "repayment_2" })).toBeUndefined();
  });

  it.each([
    [1000, "charge_already_refunded"],
    [900, "rejected"],
  ])("fails after %i of 1000, with the reason %s", async (amount, failureReason) => {
    const charge = await chargeAfter(["authorize", "capture"]);
    stripe.refundByHand(stripe.intents[0], amount);
    expect(await provider.refund(charge, refund)).toEqual({ status: "FAILED", failureReason });
  });
});

it.each([
  ["requires_action", "PENDING"],
  ["canceled", "FAILED"],
])("a refund that is %s is %s", async (status, reported) => {
  const charge = await chargeAfter(["authorize", "capture"]);
  await provider.refund(charge, refund);
  stripe.refundsOf(stripe.intents[0])[0].status = status;
  expect(await provider.lookUpRefund(charge, refund)).toMatchObject({ status: reported });
});

it("an intent that is processing is neither declined nor taken for cancelled", async () => {
  const charge = await chargeAfter([]);
  stripe.intents[0].status = "processing";
  for (const step of ["authorize", "capture", "cancel"]) {
    expect(await provider[step](charge)).toEqual({ status: "PENDING" });
  }
});
