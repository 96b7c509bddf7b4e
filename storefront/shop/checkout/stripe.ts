import type { Stripe } from "@stripe/stripe-js";
import { loadStripe } from "@stripe/stripe-js/pure/index.js";

/** Nothing is fetched from Stripe until this is called. */
export async function startStripe(publishableKey: string): Promise<Stripe> {
  const stripe = await loadStripe(publishableKey);
  if (!stripe) {
    throw new Error("Expected Stripe.js, but it did not start.");
  }
  return stripe;
}
