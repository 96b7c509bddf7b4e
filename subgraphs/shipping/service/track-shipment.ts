import type { Database } from "#platform/db/database";
import { now } from "#platform/db/expressions";
import { notFound } from "#platform/rpc/not-found";
import { ShipmentChangedSchema } from "#proto/shipping/v1/shipping_pb";
import { toShipment } from "./messages.js";
import {
  lockShipment,
  type Shipment,
  type ShipmentChange,
  saveNextVersion,
} from "./shipment-store.js";
import type { Tables } from "./tables.js";
import { isSameTracking, type Tracking } from "./tracking.js";

interface StaffRequest {
  id: string;
  staffId: string;
}

export function replaceTracking(
  database: Database<Tables>,
  request: StaffRequest & Partial<Tracking>,
): Promise<Shipment> {
  const { carrier = null, trackingNumber = null, trackingUrl = null } = request;
  const tracking = { carrier, trackingNumber, trackingUrl };
  return changeShipment(database, request, (shipment) =>
    isSameTracking(shipment, tracking) ? undefined : tracking,
  );
}

export function markDelivered(
  database: Database<Tables>,
  request: StaffRequest,
): Promise<Shipment> {
  return changeShipment(database, request, ({ deliveredAt }) =>
    deliveredAt ? undefined : { deliveredAt: now },
  );
}

/** With nothing to change there is no new version and no event, so a repeat tells nobody twice. */
function changeShipment(
  database: Database<Tables>,
  { id, staffId }: StaffRequest,
  changeOf: (shipment: Shipment) => ShipmentChange | undefined,
): Promise<Shipment> {
  return database.transaction(async ({ sql, emit }) => {
    const shipment = await lockShipment(sql, id);
    if (!shipment) {
      throw notFound("shipment");
    }
    const change = changeOf(shipment);
    if (!change) {
      return shipment;
    }
    const saved = await saveNextVersion(sql, id, change);
    emit(ShipmentChangedSchema, id, { shipment: toShipment(saved), staffId });
    return saved;
  });
}
