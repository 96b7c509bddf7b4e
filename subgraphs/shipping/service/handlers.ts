import type { Runtime } from "#platform/domain/runtime";
import type { Handlers } from "#platform/rpc/method";
import type { ShippingService } from "#proto/shipping/v1/shipping_pb";
import { createMethodHandlers } from "./method-handlers.js";
import { createRepublisher } from "./republish.js";
import { createShipmentHandlers } from "./shipment-handlers.js";
import type { Tables } from "./tables.js";
import { createZoneHandlers } from "./zone-handlers.js";

export function createHandlers({ database }: Runtime<Tables>): Handlers<typeof ShippingService> {
  return {
    ...createMethodHandlers(database),
    ...createZoneHandlers(database),
    ...createShipmentHandlers(database),
    republishEvents: createRepublisher(database.sql),
  };
}
