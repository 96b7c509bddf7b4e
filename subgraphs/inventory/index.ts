import { defineDomain } from "#platform/domain/define-domain";
import type { Runtime } from "#platform/domain/runtime";
import { InventoryService } from "#proto/inventory/v1/inventory_pb";
import { createLoaders } from "./graph/loaders.js";
import { resolvers } from "./graph/resolvers.js";
import { createReservationExpiry } from "./service/expire-reservations.js";
import { createHandlers } from "./service/handlers.js";
import type { Tables } from "./service/tables.js";

export default defineDomain({
  service: InventoryService,
  folder: new URL(".", import.meta.url),
  graph: { resolvers, createLoaders },
  backend: (runtime: Runtime<Tables>) => ({
    handlers: createHandlers(runtime),
    workers: [createReservationExpiry(runtime.database)],
  }),
});
