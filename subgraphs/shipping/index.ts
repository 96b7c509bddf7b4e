import { defineDomain } from "#platform/domain/define-domain";
import type { Runtime } from "#platform/domain/runtime";
import { ShippingService } from "#proto/shipping/v1/shipping_pb";
import { createLoaders } from "./graph/loaders.js";
import { resolvers } from "./graph/resolvers.js";
import { customerErasure } from "./service/erase-customer.js";
import { createMethodHandlers } from "./service/method-handlers.js";
import { createRepublisher } from "./service/republish.js";
import { createShipmentHandlers } from "./service/shipment-handlers.js";
import type { Tables } from "./service/tables.js";
import { createZoneHandlers } from "./service/zone-handlers.js";

export default defineDomain({
  service: ShippingService,
  folder: new URL(".", import.meta.url),
  graph: { resolvers, createLoaders },
  backend: ({ database }: Runtime<Tables>) => ({
    handlers: {
      ...createMethodHandlers(database),
      ...createZoneHandlers(database),
      ...createShipmentHandlers(database),
      republishEvents: createRepublisher(database.sql),
    },
    consumers: [customerErasure],
  }),
});
