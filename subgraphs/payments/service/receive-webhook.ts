import { HttpError, sendJson } from "#platform/http/messages";
import type { Route } from "#platform/http/server";
import { tryToAdvance } from "./advance-payment.js";
import { readPayment } from "./change-payment.js";
import type { Context } from "./context.js";
import { findOrderOfCharge } from "./store.js";

export function createWebhookRoutes(context: Context): Record<string, Route> {
  const routes: Record<string, Route> = {};
  for (const [provider, { readWebhook }] of context.providers) {
    if (!readWebhook) {
      continue;
    }
    routes[`/webhooks/${provider}`] = async (request, response) => {
      if (request.method !== "POST") {
        response.setHeader("allow", "POST");
        throw new HttpError(405, "Send webhooks with POST.");
      }
      const reference = await readWebhook(request);
      if (reference !== undefined) {
        await lookUpCharge(context, { provider, reference });
      }
      sendJson(response, 200, { received: true });
    };
  }
  return routes;
}

/** A webhook only says which charge to ask about, so repeats and their order do not matter. */
async function lookUpCharge(context: Context, charge: { provider: string; reference: string }) {
  const found = await findOrderOfCharge(context.database.sql, charge);
  if (!found) {
    return;
  }
  const payment = await readPayment(context, found.orderId);
  if (!(await tryToAdvance(context, payment, { lookUp: true }))) {
    throw new HttpError(503, "The payment could not be looked up. Send this again later.");
  }
}
