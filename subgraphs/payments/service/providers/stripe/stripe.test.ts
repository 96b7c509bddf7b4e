import { Code } from "@connectrpc/connect";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { newId } from "#platform/validation/ids";
import { PaymentStatus, PaymentsService } from "#proto/payments/v1/payments_pb";
import { userErrors } from "#test/graphql";
import { refusalOf, type Shop, startShop } from "#test/shop";
import { type StripeStandIn, startStripe } from "#test/stripe";
import { stripeError } from "#test/stripe-books";

let shop: Shop;
let stripe: StripeStandIn;
let payments: ReturnType<typeof shop.rpc<typeof PaymentsService>>;

beforeAll(async () => {
  stripe = await startStripe();
  // The reconciler stays out of the way until a test makes a payment due.
  const settings = { STOA_MODE: "production", STOA_PAYMENT_CHECK_SECONDS: "3600" };
  const environment = { ...stripe.environment, ...settings, STOA_LOG_LEVEL: "debug" };
  shop = await startShop({ components: ["payments"], environment });
  payments = shop.rpc(PaymentsService, shop.serviceToken);
});
afterAll(async () => {
  await shop.dispose();
  await stripe.dispose();
});

const usd = (minorUnits: bigint) => ({ minorUnits, currency: "USD" });
const challengeCard = "pm_card_threeDSecure2Required";
const unknownOutcome = { code: Code.Unavailable, details: [] };
const intentOf = (orderId: string) => stripe.intentsOf(orderId)[0];
const notify = (object, options?) => stripe.sendWebhook(shop.urlOf("payments"), object, options);

async function authorize(token = "pm_card_visa", details = {}) {
  const request = { orderId: newId("order"), orderNumber: "1001", amount: usd(1000n), token };
  return (await payments.authorizePayment({ ...request, provider: "stripe", ...details })).payment;
}

async function captured(token?: string, details?: object) {
  const { orderId } = await authorize(token, details);
  await payments.capturePayment({ orderId });
  return orderId;
}

function refund(orderId: string, amount = usd(300n)) {
  return payments.refundPayment({ orderId, idempotencyKey: "first", amount });
}

async function stored(orderId: string) {
  return (await payments.batchGetPayments({ orderIds: [orderId] })).payments[0];
}

function makeDue(orderId: string) {
  const due = "update payments set check_at = now() where order_id = $1 and check_at is not null";
  return shop.sql("payments", due, [orderId]);
}

describe("production", () => {
  it("offers Stripe, and neither test payments nor transfers without bank details", async () => {
    expect(await shop.field("{ paymentProviders { name publishableKey } }")).toEqual([
      { name: "stripe", publishableKey: "pk_test_standIn" },
    ]);
    for (const provider of ["test", "manual"]) {
      const refusal = await refusalOf(authorize("ok", { provider }));
      expect(refusal).toMatchObject([{ code: "INVALID", field: ["provider"] }]);
    }
  });
});

describe("a Stripe payment", () => {
  it.each([
    [1000n, "JPY", 1000],
    [5000n, "KWD", 5000],
    [3_000_000_000n, "IDR", 3_000_000_000],
    [900n, "ISK", 90_000],
  ])("takes and returns %s minor units of %s exactly", async (minorUnits, currency, units) => {
    const orderId = await captured(undefined, { amount: { minorUnits, currency } });
    const intent = intentOf(orderId);
    expect(intent).toMatchObject({ amount_received: units, currency: currency.toLowerCase() });
    await payments.reversePayment({ orderId });
    expect(stripe.refundsOf(intent)).toMatchObject([{ amount: units }]);
  });

  it("refuses a card number, and amounts that it would have to round", async () => {
    const kwd = (minorUnits) => ({ minorUnits, currency: "KWD" });
    const sent = stripe.requests.length;
    const refusals = [
      await refusalOf(authorize("4242424242424242")),
      await refusalOf(authorize(undefined, { amount: kwd(5124n) })),
    ].flat();
    expect(refusals.map(({ field }) => field)).toEqual([["token"], ["provider"]]);
    expect(stripe.requests).toHaveLength(sent);
  });

  it("makes one intent and one refund when each step is sent many times at once", async () => {
    const orderId = newId("order");
    const many = (call) => Promise.all(Array.from({ length: 6 }, call));
    await many(() => authorize(undefined, { orderId }));
    expect(stripe.intentsOf(orderId)).toMatchObject([{ status: "requires_capture" }]);
    await many(() => payments.capturePayment({ orderId }));
    await many(() => refund(orderId));
    expect(stripe.keptOf(intentOf(orderId))).toBe(700);
  });

  it.each(["loseReplies", "failNext", "turnAwayNext"])(
    "gets through each step with %s",
    async (fault) => {
      for (const operation of ["create", "confirm", "capture", "cancel"]) {
        stripe[fault](operation);
      }
      expect(stripe.intentsOf(await captured())).toMatchObject([{ status: "succeeded" }]);
      const { orderId } = await authorize();
      await payments.reversePayment({ orderId });
      expect(intentOf(orderId).status).toBe("canceled");
    },
  );

  it("is cancelled once declined, so that a browser cannot try it again", async () => {
    const { orderId, status, declineMessage } = await authorize("pm_card_chargeDeclined");
    expect([status, declineMessage]).toEqual([PaymentStatus.DECLINED, "Your card was declined."]);
    expect(intentOf(orderId).status).toBe("canceled");
    expect((await authorize("pm_unknown")).status).toBe(PaymentStatus.DECLINED);
  });

  it("cannot be captured once its hold has expired or the bank says no", async () => {
    const [refused, expired] = [await authorize(), await authorize()];
    stripe.failNext("capture", stripeError(402, "card_error", "card_declined"));
    intentOf(expired.orderId).status = "canceled";
    for (const { orderId } of [refused, expired]) {
      const refusal = await refusalOf(payments.capturePayment({ orderId }));
      expect(refusal).toMatchObject([{ code: "PAYMENT_DECLINED" }]);
      expect(intentOf(orderId).status).toBe("canceled");
    }
  });
});

describe("a reversal that overtakes a request in flight", () => {
  it.each([
    ["create", "requires_confirmation"],
    ["confirm", "canceled"],
  ])("leaves no hold after a late %s", async (operation, status) => {
    const orderId = newId("order");
    const held = stripe.holdNext(operation);
    const late = authorize(undefined, { orderId });
    const release = await held;
    await payments.reversePayment({ orderId });
    release();
    expect((await late).status).toBe(PaymentStatus.VOIDED);
    expect(stripe.intentsOf(orderId)).toMatchObject([{ status }]);
  });

  it("refunds a capture that reached Stripe first", async () => {
    const { orderId } = await authorize();
    const heldCapture = stripe.holdNext("capture");
    const capture = payments.capturePayment({ orderId });
    const releaseCapture = await heldCapture;
    const heldCancel = stripe.holdNext("cancel");
    const reversal = payments.reversePayment({ orderId });
    const releaseCancel = await heldCancel;
    releaseCapture();
    await capture;
    releaseCancel();
    expect((await reversal).payment).toMatchObject({ captured: usd(1000n), refunded: usd(1000n) });
    expect(stripe.refundsOf(intentOf(orderId))).toMatchObject([{ amount: 1000 }]);
  });
});

describe("3-D Secure", () => {
  it("follows Stripe, however webhooks repeat, race or come late", async () => {
    const { orderId, action } = await authorize(challengeCard);
    const stale = structuredClone(intentOf(orderId));
    await notify({ ...stale, status: "succeeded" });
    expect((await stored(orderId)).status).toBe(PaymentStatus.REQUIRES_ACTION);
    stripe.completeChallenge(action.clientSecret);
    await Promise.all([notify(intentOf(orderId)), notify(intentOf(orderId))]);
    await Promise.all([payments.capturePayment({ orderId }), notify(stale)]);
    expect((await notify(stale)).status).toBe(200);
    expect(await stored(orderId)).toMatchObject({ status: PaymentStatus.CAPTURED, version: 5 });
  });

  it.each([
    [true, PaymentStatus.AUTHORIZED],
    [false, PaymentStatus.DECLINED],
  ])("is learnt without a webhook when the answer is %s", async (approve, status) => {
    const { orderId, action } = await authorize(challengeCard);
    stripe.completeChallenge(action.clientSecret, approve);
    await makeDue(orderId);
    await expect.poll(() => stored(orderId)).toMatchObject({ status });
  });

  it("takes only fresh, signed webhooks, and asks again for one it cannot act on", async () => {
    const intent = intentOf((await authorize(challengeCard)).orderId);
    expect((await notify(intent, { secret: "whsec_other" })).status).toBe(400);
    expect((await notify(intent, { age: 3600 })).status).toBe(400);
    expect((await notify({ ...intent, id: "pi_ofAnotherShop" })).status).toBe(200);
    stripe.failNext("retrieve");
    expect((await notify(intent)).status).toBe(503);
  });
});

describe("a Stripe refund", () => {
  it("is made once when its reply is lost and its key has expired", async () => {
    const orderId = await captured();
    stripe.loseReplies("refund");
    const firstLookUp = stripe.holdNext("listRefunds");
    const secondLookUp = stripe.holdNext("listRefunds");
    const reply = refund(orderId);
    (await firstLookUp)();
    const release = await secondLookUp;
    stripe.forgetKeys();
    release();
    expect((await reply).payment.refunded).toMatchObject(usd(300n));
    expect(stripe.keptOf(intentOf(orderId))).toBe(700);
  });

  it("waits out a saved server error rather than risk a second key", async () => {
    const orderId = await captured();
    stripe.failNext("refund");
    await expect(refund(orderId)).rejects.toMatchObject(unknownOutcome);
    expect(stripe.keptOf(intentOf(orderId))).toBe(1000);
    stripe.forgetKeys();
    await makeDue(orderId);
    await expect.poll(() => stored(orderId)).toMatchObject({ refunded: usd(300n) });
  });

  it("is not done while it is pending", async () => {
    const orderId = await captured("pm_card_pendingRefund");
    await expect(refund(orderId)).rejects.toMatchObject(unknownOutcome);
    const [made] = stripe.refundsOf(intentOf(orderId));
    await notify(Object.assign(made, { status: "succeeded" }));
    expect((await stored(orderId)).refunded).toMatchObject(usd(300n));
  });

  it("is left to staff when it fails, even after it had succeeded", async () => {
    const orderId = await captured();
    await refund(orderId);
    const [made] = stripe.refundsOf(intentOf(orderId));
    Object.assign(made, { status: "failed", failure_reason: "expired_or_canceled_card" });
    await makeDue(orderId);
    await expect.poll(() => stored(orderId)).toMatchObject({ refunded: usd(0n) });
    await expect(refund(orderId)).rejects.toThrow("markRefundSent");

    const owed =
      "{ payments(filter: { withRefundsToSend: true }) { nodes { refunds { id failureReason } } } }";
    const [{ refunds }] = (await shop.field(owed, {}, shop.staffToken)).nodes;
    expect(refunds).toMatchObject([{ failureReason: "expired_or_canceled_card" }]);
    const send = `mutation ($id: ID!) { markRefundSent(refundId: $id) { ${userErrors} } }`;
    await shop.mutate(send, refunds[0], shop.staffToken);
    expect((await refund(orderId)).payment.refunded).toMatchObject(usd(300n));
    expect(stripe.refundsOf(intentOf(orderId))).toHaveLength(1);
  });

  it("is left to staff when Stripe could only round it", async () => {
    const orderId = await captured(undefined, { amount: { minorUnits: 5000n, currency: "KWD" } });
    const third = { minorUnits: 1667n, currency: "KWD" };
    await expect(refund(orderId, third)).rejects.toThrow("markRefundSent");
    expect(stripe.refundsOf(intentOf(orderId))).toEqual([]);
  });
});

it("keeps secrets and tokens out of logs and events, and sends Stripe no telemetry", async () => {
  await authorize("pm_unknown");
  await authorize(challengeCard);
  const events = await shop.sql("payments", "select data from outbox");
  const written = [JSON.stringify(shop.logs), ...events.map(({ data }) => data)].join();
  expect(written).toContain("resource_missing");
  expect(written).not.toMatch(/pm_|_secret_|sk_test|whsec_/);
  expect(JSON.stringify(stripe.requests)).not.toMatch(/telemetry/);
});
