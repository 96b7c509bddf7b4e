import type { Runtime } from "#platform/domain/runtime";
import type { Handlers } from "#platform/rpc/method";
import type { InventoryService } from "#proto/inventory/v1/inventory_pb";
import { createAuditHandlers } from "./audit.js";
import { createRepublisher } from "./republish.js";
import { createReservationHandlers } from "./reservation-handlers.js";
import { createStockHandlers } from "./stock-handlers.js";
import type { Tables } from "./tables.js";

export function createHandlers(runtime: Runtime<Tables>): Handlers<typeof InventoryService> {
  return {
    ...createStockHandlers(runtime),
    ...createReservationHandlers(runtime),
    ...createAuditHandlers(runtime.database.sql),
    republishEvents: createRepublisher(runtime.database.sql),
  };
}
