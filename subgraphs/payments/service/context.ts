import { readSettings } from "#platform/config/settings";
import type { Database } from "#platform/db/database";
import type { Runtime } from "#platform/domain/runtime";
import type { Log } from "#platform/telemetry/log";
import { createManualProvider } from "./providers/manual.js";
import type { Provider } from "./providers/provider.js";
import { createStripeProvider } from "./providers/stripe/index.js";
import { createTestProvider } from "./providers/test.js";
import { paymentsSettings } from "./settings.js";
import type { Tables } from "./tables.js";

/** What every use case works with. */
export interface Context {
  database: Database<Tables>;
  providers: ReadonlyMap<string, Provider>;
  checkSeconds: number;
  log: Log;
}

export function createContext(runtime: Runtime<Tables>): Context {
  const { database, log } = runtime;
  const settings = readSettings(paymentsSettings, runtime.environment);
  const isProduction = runtime.settings.STOA_MODE === "production";
  const providers = new Map<string, Provider>();
  if (settings.STOA_STRIPE_SECRET_KEY) {
    const stripe = createStripeProvider({
      url: settings.STOA_STRIPE_URL,
      secretKey: settings.STOA_STRIPE_SECRET_KEY,
      publishableKey: settings.STOA_STRIPE_PUBLISHABLE_KEY,
      webhookSecret: settings.STOA_STRIPE_WEBHOOK_SECRET,
      log,
    });
    providers.set("stripe", stripe);
  }
  const bankDetails = settings.STOA_MANUAL_PAYMENT_INSTRUCTIONS;
  providers.set("manual", createManualProvider({ bankDetails, isProduction }));
  if (!isProduction) {
    providers.set("test", createTestProvider(database.sql));
  }
  return { database, providers, checkSeconds: settings.STOA_PAYMENT_CHECK_SECONDS, log };
}
