import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import { ShipmentStatus } from "#proto/shipping/v1/shipping_pb";
import type { Shipment } from "./shipment-store.js";
import { trackingUrlOf } from "./tracking.js";

export function toShipment(shipment: Shipment) {
  return {
    id: shipment.id,
    version: shipment.version,
    orderId: shipment.orderId,
    customerId: shipment.customerId ?? undefined,
    status: shipment.deliveredAt ? ShipmentStatus.DELIVERED : ShipmentStatus.SHIPPED,
    lines: shipment.lines,
    carrier: shipment.carrier ?? undefined,
    trackingNumber: shipment.trackingNumber ?? undefined,
    trackingUrl: trackingUrlOf(shipment),
    shippedAt: timestampFromDate(shipment.shippedAt),
    deliveredAt: optionalTimestamp(shipment.deliveredAt),
    earliestDeliveryAt: optionalTimestamp(shipment.earliestDeliveryAt),
    latestDeliveryAt: optionalTimestamp(shipment.latestDeliveryAt),
  };
}

function optionalTimestamp(date: Date | null) {
  return date ? timestampFromDate(date) : undefined;
}
