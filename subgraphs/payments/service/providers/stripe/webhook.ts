import type { IncomingMessage } from "node:http";
import type Stripe from "stripe";
import { z } from "zod";
import { HttpError, readBody } from "#platform/http/messages";
import { idInput } from "#platform/validation/ids";

// These two fields are alike in every API version, so the endpoint may be set to any.
const subject = z.union([
  z.object({ object: z.literal("payment_intent"), id: idInput }).transform(({ id }) => id),
  z.object({ payment_intent: idInput }).transform((object) => object.payment_intent),
]);
const eventAboutIntent = z.object({ data: z.object({ object: subject }) });

/** The id of the PaymentIntent that a signed event is about, if it is about one. */
export async function readWebhook(stripe: Stripe, request: IncomingMessage, secret: string) {
  const body = await readBody(request);
  const signature = request.headers["stripe-signature"] ?? "";
  const event = await stripe.webhooks.constructEventAsync(body, signature, secret).catch(() => {
    throw new HttpError(400, "The Stripe-Signature header is wrong or too old for this event.");
  });
  return eventAboutIntent.safeParse(event).data?.data.object;
}
