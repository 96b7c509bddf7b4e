import { readSettings } from "#platform/config/settings";
import type { Runtime } from "#platform/domain/runtime";
import type { Handlers } from "#platform/rpc/method";
import type { OrdersService } from "#proto/orders/v1/orders_pb";
import { createAuditHandlers } from "./audit.js";
import { createCheckoutHandlers } from "./checkout-handlers.js";
import { createCommandHandlers } from "./command-handlers.js";
import { createReadHandlers } from "./read-handlers.js";
import { createRepublisher } from "./republish.js";
import type { SagaRunner } from "./saga/runner.js";
import { ordersSettings } from "./settings.js";
import type { Tables } from "./tables.js";

export function createHandlers(
  runtime: Runtime<Tables>,
  sagas: SagaRunner,
): Handlers<typeof OrdersService> {
  const settings = readSettings(ordersSettings, runtime.environment);
  return {
    ...createCheckoutHandlers(runtime, sagas, settings),
    ...createCommandHandlers({ database: runtime.database, sagas }),
    ...createReadHandlers(runtime, settings),
    ...createAuditHandlers(runtime.database.sql, settings.STOA_STUCK_AFTER_SECONDS),
    republishEvents: createRepublisher(runtime.database.sql),
  };
}
