import { randomBytes } from "node:crypto";

const cards = [
  "pm_card_visa",
  "pm_card_chargeDeclined",
  "pm_card_threeDSecure2Required",
  "pm_card_pendingRefund",
];

/** In digits. A card payment has at most eight in any currency that is not here. */
const longestAmounts = { idr: 12, inr: 9, lbp: 11, cop: 10, huf: 10, jpy: 10 };
const leastAmounts = { usd: 50, eur: 50, gbp: 30, jpy: 50 };

const newId = (prefix: string) => `${prefix}_${randomBytes(12).toString("hex")}`;
const ok = (body: object) => ({ status: 200, body });

export function stripeError(status: number, type: string, code?: string, message = code ?? type) {
  return { status, body: { error: { type, code, message } } };
}

const invalid = (code: string, message?: string) =>
  stripeError(400, "invalid_request_error", code, message);

/** The PaymentIntents and refunds of the Stripe stand-in, and the rules by which they change. */
export function createStripeBooks() {
  const intents = [];
  const refunds = [];

  function create(form: URLSearchParams) {
    const paymentMethod = form.get("payment_method");
    if (!cards.includes(paymentMethod)) {
      return invalid("resource_missing", `No such PaymentMethod: '${paymentMethod}'`);
    }
    const [amount, currency] = [form.get("amount"), form.get("currency")];
    if (Number(amount) < (leastAmounts[currency] ?? 1)) {
      return invalid("amount_too_small");
    }
    if (amount.length > (longestAmounts[currency] ?? 8)) {
      return invalid("amount_too_large");
    }
    const id = newId("pi");
    intents.push({
      id,
      object: "payment_intent",
      status: "requires_confirmation",
      amount: Number(amount),
      amount_received: 0,
      currency,
      capture_method: form.get("capture_method"),
      client_secret: newId(`${id}_secret`),
      payment_method: paymentMethod,
      metadata: metadataOf(form),
    });
    return ok(intents.at(-1));
  }

  function fail(intent, error: object) {
    intent.status = "requires_payment_method";
    intent.payment_method = null;
    intent.last_payment_error = error;
  }

  function confirm(intent) {
    if (intent.payment_method === "pm_card_chargeDeclined") {
      const decline = stripeError(402, "card_error", "card_declined", "Your card was declined.");
      fail(intent, decline.body.error);
      return decline;
    }
    if (intent.payment_method === "pm_card_threeDSecure2Required") {
      return ok(Object.assign(intent, { status: "requires_action" }));
    }
    return intent.capture_method === "manual"
      ? ok(Object.assign(intent, { status: "requires_capture" }))
      : capture(intent);
  }

  function capture(intent) {
    return ok(Object.assign(intent, { status: "succeeded", amount_received: intent.amount }));
  }

  function refund(form: URLSearchParams, intent) {
    const amount = Number(form.get("amount"));
    if (keptOf(intent) === 0) {
      return invalid("charge_already_refunded");
    }
    // Not every error has a code.
    if (amount > keptOf(intent)) {
      return invalid(undefined, "The refund is greater than what is left of the charge.");
    }
    refunds.push({
      id: newId("re"),
      object: "refund",
      status: intent.payment_method === "pm_card_pendingRefund" ? "pending" : "succeeded",
      amount,
      payment_intent: intent.id,
      metadata: metadataOf(form),
    });
    return ok(refunds.at(-1));
  }

  const refundsOf = (intent) => refunds.filter((item) => item.payment_intent === intent.id);

  /** Newest first, a page at a time. */
  function listRefunds(intent, form: URLSearchParams) {
    const all = refundsOf(intent).reverse();
    const start = all.findIndex(({ id }) => id === form.get("starting_after")) + 1;
    const end = start + Math.min(Number(form.get("limit") ?? 10), 100);
    const page = { data: all.slice(start, end), has_more: end < all.length };
    return ok({ object: "list", url: "/v1/refunds", ...page });
  }

  /** What was captured, less the refunds that have not failed. */
  function keptOf(intent): number {
    const live = refundsOf(intent).filter(({ status }) => !["failed", "canceled"].includes(status));
    return live.reduce((kept, { amount }) => kept - amount, intent.amount_received);
  }

  function withIntent(status: RegExp, work) {
    return (form: URLSearchParams, id = form.get("payment_intent")) => {
      const intent = intents.find((candidate) => candidate.id === id);
      if (!intent) {
        return stripeError(404, "invalid_request_error", "resource_missing");
      }
      return status.test(intent.status)
        ? work(intent, form)
        : invalid("payment_intent_unexpected_state");
    };
  }

  const operations = {
    create,
    retrieve: withIntent(/./, ok),
    confirm: withIntent(/^requires_(confirmation|action)$/, confirm),
    capture: withIntent(/^requires_capture$/, capture),
    cancel: withIntent(/^requires_/, (intent) => ok(Object.assign(intent, { status: "canceled" }))),
    refund: withIntent(/^succeeded$/, (intent, form) => refund(form, intent)),
    listRefunds: withIntent(/./, listRefunds),
  };

  /** Answers 3-D Secure as the buyer's browser would. False if no challenge was open. */
  function completeChallenge(clientSecret: string, approve = true): boolean {
    const intent = intents.find((candidate) => candidate.client_secret === clientSecret);
    if (intent?.status !== "requires_action") {
      return false;
    }
    if (approve) {
      intent.status = "requires_capture";
    } else {
      fail(intent, invalid("payment_intent_authentication_failure").body.error);
    }
    return true;
  }

  const intentsOf = (orderId: string) =>
    intents.filter(({ metadata }) => metadata.stoa_order_id === orderId);

  /** As staff do in Stripe's dashboard. */
  const refundByHand = (intent, amount: number) => refund(new URLSearchParams({ amount }), intent);

  return { operations, refundByHand, intents, intentsOf, refundsOf, keptOf, completeChallenge };
}

function metadataOf(form: URLSearchParams) {
  const entries = [...form].filter(([name]) => name.startsWith("metadata["));
  return Object.fromEntries(entries.map(([name, value]) => [name.slice(9, -1), value]));
}
