import type { Database } from "#platform/db/database";
import { isErased } from "#platform/db/erasures";
import { refuse } from "#platform/rpc/refusal";
import { ShipmentChangedSchema } from "#proto/shipping/v1/shipping_pb";
import { toShipment } from "./messages.js";
import { findShipment, insertShipment, type NewShipment, type Shipment } from "./shipment-store.js";
import type { Db, Tables } from "./tables.js";

export function createShipment(
  database: Database<Tables>,
  request: NewShipment,
): Promise<Shipment> {
  return database.transaction(async ({ sql, emit }) => {
    const created = await insertShipment(sql, await withoutErasedData(sql, request));
    if (created) {
      emit(ShipmentChangedSchema, created.id, { shipment: toShipment(created) });
      return created;
    }
    const earlier = await findShipment(sql, request.id);
    if (!earlier || contentsOf(earlier) !== contentsOf(request)) {
      throw refuse("CONFLICT", ["id"], "This id was used for another shipment.");
    }
    return earlier;
  });
}

async function withoutErasedData(db: Db, request: NewShipment): Promise<NewShipment> {
  const { customerId, trackingNumber, trackingUrl, ...impersonal } = request;
  const isForgotten = customerId !== undefined && (await isErased(db, customerId));
  return isForgotten ? impersonal : request;
}

/** What a repeat must agree on. Staff may have changed the tracking in between. */
function contentsOf({ orderId, lines }: Pick<NewShipment, "orderId" | "lines">): string {
  const units = lines.map(({ lineId, quantity }) => `${quantity} ${lineId}`);
  return JSON.stringify([orderId, units.toSorted()]);
}
