import type Stripe from "stripe";
import { z } from "zod";

const cardError = z.object({ type: z.literal("card_error"), message: z.string() });

export interface StripeApi {
  sdk(): Promise<Stripe>;
  /** Makes one request. Any failure of it is a StripeFailure. */
  ask<Result>(request: (stripe: Stripe) => Promise<Result>): Promise<Result>;
}

/** Stripe's own messages may quote a key or a token, so this keeps only the codes. */
export class StripeFailure extends Error {
  override readonly name = "StripeFailure";
  readonly code: string | undefined;
  /** Stripe understood the request, did not carry it out, and would not if it came again. */
  readonly isRejection: boolean;
  /** Its idempotency key can only give the same failure, until the key expires. */
  readonly isKeySpent: boolean;
  /** Stripe writes these for the cardholder. */
  readonly cardMessage: string | undefined;

  constructor(error: Stripe.errors.StripeError) {
    const facts = [error.type, error.statusCode, error.code, error.param, error.requestId];
    super(`Stripe did not carry out a request: ${facts.filter(Boolean).join(" ")}`);
    this.code = error.code;
    // The SDK calls every 402 a card error, and puts the request's id before its message.
    this.cardMessage = cardError.safeParse(error.raw).data?.message;
    this.isRejection =
      ["StripeCardError", "StripeInvalidRequestError"].includes(error.type) && !isPassing(error);
    this.isKeySpent = (error.statusCode ?? 0) >= 500 || error.type === "StripeIdempotencyError";
  }
}

function isPassing({ code, headers }: Stripe.errors.StripeError): boolean {
  return code === "lock_timeout" || headers?.["stripe-should-retry"] === "true";
}

/** For `.catch()`: a rejection is an answer, and anything else leaves the outcome unknown. */
export function keepRejection(error: unknown): StripeFailure {
  if (error instanceof StripeFailure && error.isRejection) {
    return error;
  }
  throw error;
}

export function createStripeApi(options: { url: string; secretKey: string }): StripeApi {
  let loaded: Promise<Stripe> | undefined;

  function sdk(): Promise<Stripe> {
    loaded ??= loadSdk(options);
    return loaded;
  }

  return {
    sdk,
    async ask(request) {
      const stripe = await sdk();
      try {
        return await request(stripe);
      } catch (error) {
        throw error instanceof stripe.errors.StripeError ? new StripeFailure(error) : error;
      }
    },
  };
}

/** The SDK is large, and most starts never need it. */
async function loadSdk({ url, secretKey }: { url: string; secretKey: string }): Promise<Stripe> {
  const { default: Sdk } = await import("stripe");
  const { hostname, port, protocol } = new URL(url);
  const isPlain = protocol === "http:";
  return new Sdk(secretKey, {
    host: hostname.replace(/^\[|\]$/g, ""),
    port: port || (isPlain ? 80 : 443),
    protocol: isPlain ? "http" : "https",
    telemetry: false,
    timeout: 10_000,
    // A failed request is followed by a look-up, not by the same request.
    maxNetworkRetries: 0,
  });
}
