import { replacesUpTo } from "#platform/events/consumer";
import type { Shipment } from "#proto/shipping/v1/shipping_pb";
import { tellBuyer } from "../notices/tell-buyer.js";
import type { EventContext } from "../outlets.js";
import { shipmentEvents } from "../webhooks/events.js";
import { queueWebhooks } from "../webhooks/queue-webhooks.js";
import { forget } from "./forget.js";
import { findShipments, lockOrder, saveShipment } from "./store.js";

/** A shipment that comes before its order is kept, and the order's first event announces it. */
export async function followShipment(context: EventContext, shipment: Shipment): Promise<void> {
  const db = context.sql;
  const { orderId } = shipment;
  const known = await lockOrder(db, orderId, shipment.customerId);
  if (known.erased) {
    return forget(context, { orderId });
  }
  const before = (await findShipments(db, orderId)).find(({ id }) => id === shipment.id);
  if (before && before.version > replacesUpTo(shipment.version, context)) {
    return;
  }
  await saveShipment(db, shipment);
  const { order, customerId, leftWaiting } = known;
  if (order) {
    await tellBuyer(context, { order, leftWaiting, newlyHeld: false });
  }
  await queueWebhooks(context, shipmentEvents(before, shipment), { customerId, orderId });
}
