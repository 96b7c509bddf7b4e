import { isInScan } from "#platform/db/scan";
import { republishMethod } from "#platform/events/republish";
import { ShipmentChangedSchema } from "#proto/shipping/v1/shipping_pb";
import { toShipment } from "./messages.js";
import type { Db } from "./tables.js";

export function createRepublisher(db: Db) {
  return republishMethod(db, {
    event: ShipmentChangedSchema,
    list: (page) =>
      db
        .selectFrom("shipments")
        .selectAll()
        .where(isInScan("id", page))
        .orderBy("id")
        .limit(page.first + 1)
        .execute(),
    idOf: ({ id }) => id,
    toEvent: (shipment) => ({ shipment: toShipment(shipment) }),
  });
}
