import { randomUUID } from "node:crypto";
import type Stripe from "stripe";
import { money } from "#platform/money/money";
import type { Log } from "#platform/telemetry/log";
import type { ChargeReport } from "../../payment.js";
import type { Charge, Provider } from "../provider.js";
import { toStripeAmount } from "./amounts.js";
import { keepRejection, type StripeApi, StripeFailure } from "./api.js";

type Intents = Pick<Provider, "open" | "authorize" | "capture" | "cancel" | "lookUp">;
type Send = (stripe: Stripe, options: Stripe.RequestOptions) => Promise<Stripe.PaymentIntent>;

const messageByCode = new Map<string | undefined, string>([
  ["amount_too_small", "This amount is too small to pay by card."],
  ["amount_too_large", "This amount is too large to pay by card."],
  ["payment_intent_authentication_failure", "The bank could not confirm that this is your card."],
]);

/**
 * A PaymentIntent can be authorized once and captured once, whatever key comes with the request.
 * That is what makes a new key safe here, where Stripe would replay a saved error for a day.
 */
export function createIntents(api: StripeApi, log: Log): Intents {
  function send(request: Send, idempotencyKey: string = randomUUID()) {
    return api.ask((stripe) => request(stripe, { idempotencyKey }));
  }

  /** Repeats share a key, so that they neither make spare intents nor restart a challenge. */
  function sendOnce(request: Send, idempotencyKey: string) {
    return send(request, idempotencyKey).catch((error) =>
      error instanceof StripeFailure && error.isKeySpent ? send(request) : Promise.reject(error),
    );
  }

  async function lookUp({ reference }: Charge): Promise<ChargeReport> {
    return reportOf(await api.ask((stripe) => stripe.paymentIntents.retrieve(reference)));
  }

  /** The buyer is told little, and the cause may be the shop's, such as a key of another account. */
  function noteRejection(orderId: string, rejection: StripeFailure): string {
    if (rejection.cardMessage === undefined) {
      log.warn({ orderId, reason: rejection.message }, "stripe rejected a payment");
    }
    return declineMessageOf(rejection);
  }

  /** A rejection is a decline unless it only says that another request got there first. */
  async function outcomeOf(
    sent: Promise<Stripe.PaymentIntent>,
    charge: Charge,
    statusBefore: ChargeReport["status"],
  ): Promise<ChargeReport> {
    const reply = await sent.catch(keepRejection);
    if (!(reply instanceof StripeFailure)) {
      return reportOf(reply);
    }
    const report = await lookUp(charge);
    return report.status === statusBefore && reply.code !== "payment_intent_unexpected_state"
      ? { status: "DECLINED", message: noteRejection(charge.orderId, reply) }
      : report;
  }

  return {
    lookUp,
    async open({ orderId, orderNumber, amount, currency, token }) {
      const parameters: Stripe.PaymentIntentCreateParams = {
        amount: toStripeAmount(money(amount, currency)),
        currency: currency.toLowerCase(),
        payment_method: token ?? undefined,
        allowed_payment_method_types: ["card"],
        capture_method: "manual",
        metadata: { stoa_order_id: orderId, stoa_order_number: orderNumber },
      };
      const create: Send = (stripe, options) => stripe.paymentIntents.create(parameters, options);
      const reply = await sendOnce(create, `open-${orderId}`).catch(keepRejection);
      return reply instanceof StripeFailure
        ? { declineMessage: noteRejection(orderId, reply) }
        : { reference: reply.id };
    },
    authorize(charge) {
      const { reference } = charge;
      const confirm: Send = (stripe, options) =>
        stripe.paymentIntents.confirm(reference, {}, options);
      return outcomeOf(sendOnce(confirm, `confirm-${reference}`), charge, "PENDING");
    },
    capture(charge) {
      const capture: Send = (stripe, options) =>
        stripe.paymentIntents.capture(charge.reference, {}, options);
      return outcomeOf(send(capture), charge, "AUTHORIZED");
    },
    async cancel(charge) {
      const reply = await send((stripe, options) =>
        stripe.paymentIntents.cancel(charge.reference, {}, options),
      ).catch(keepRejection);
      return reply instanceof StripeFailure ? lookUp(charge) : reportOf(reply);
    },
  };
}

function reportOf(intent: Stripe.PaymentIntent): ChargeReport {
  switch (intent.status) {
    case "requires_confirmation":
    case "processing":
      return { status: "PENDING" };
    case "requires_action": {
      const clientSecret = intent.client_secret ?? undefined;
      return { status: "REQUIRES_ACTION", action: { kind: "CHALLENGE", clientSecret } };
    }
    case "requires_capture":
      return { status: "AUTHORIZED" };
    case "succeeded":
      return { status: "CAPTURED" };
    case "canceled":
      return { status: "VOIDED" };
    // An intent is made with its payment method, and loses it only by failing.
    case "requires_payment_method": {
      const error = intent.last_payment_error;
      const cardMessage = error?.type === "card_error" ? error.message : undefined;
      return { status: "DECLINED", message: declineMessageOf({ code: error?.code, cardMessage }) };
    }
    default:
      throw new RangeError(`Expected a known PaymentIntent status, but got ${intent.status}.`);
  }
}

function declineMessageOf({ code, cardMessage }: { code?: string; cardMessage?: string }): string {
  return cardMessage ?? messageByCode.get(code) ?? "This card could not be used. Try another.";
}
