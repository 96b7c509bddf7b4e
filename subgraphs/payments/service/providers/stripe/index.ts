import { formatMoney } from "#platform/money/money";
import type { Log } from "#platform/telemetry/log";
import type { Provider } from "../provider.js";
import { exactStripeAmount } from "./amounts.js";
import { createStripeApi } from "./api.js";
import { createIntents } from "./intents.js";
import { createRefunds } from "./refunds.js";
import { readWebhook } from "./webhook.js";

export function createStripeProvider(options: {
  url: string;
  secretKey: string;
  publishableKey?: string;
  webhookSecret?: string;
  log: Log;
}): Provider {
  const { publishableKey, webhookSecret, log } = options;
  const api = createStripeApi(options);
  return {
    isOffered: true,
    publishableKey,
    tokenProblem: (token) =>
      /^pm_\w+$/.test(token ?? "")
        ? undefined
        : "Give the id of a Stripe PaymentMethod, which starts with pm_.",
    amountProblem: (amount) =>
      exactStripeAmount(amount) === undefined
        ? `Stripe cannot move exactly ${formatMoney(amount)}.`
        : undefined,
    ...createIntents(api, log),
    ...createRefunds(api),
    readWebhook: webhookSecret
      ? async (request) => readWebhook(await api.sdk(), request, webhookSecret)
      : undefined,
  };
}
