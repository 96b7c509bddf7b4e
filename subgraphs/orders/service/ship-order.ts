import type { z } from "zod";
import { keyedRequest } from "#platform/idempotency/keyed-request";
import { refuse } from "#platform/rpc/refusal";
import { newId } from "#platform/validation/ids";
import { conflict, type Decision } from "./command.js";
import { progressOf, selectUnits } from "./fulfilment.js";
import { findRepeat } from "./idempotency.js";
import type { shipInput } from "./inputs.js";
import { isClosed, type Line, type Order } from "./order.js";
import { toUnits } from "./refund-plan.js";
import type { Actor } from "./timeline.js";

/** The units are promised here, so a cancellation now loses. The news waits for the shipment. */
export function shipOrder(order: Order, input: z.output<typeof shipInput>, actor: Actor): Decision {
  const request = keyedRequest(input);
  const earlier = findRepeat(order.parcels, request);
  if (earlier) {
    return { sagaId: earlier.id };
  }
  checkShippable(order);
  const left = (line: Line) => progressOf(order, line).unshipped;
  const selected = selectUnits(order, input.selection, { of: left, to: "ship" });
  if (selected.length === 0) {
    throw input.selection
      ? refuse("INVALID", ["selection", "lines"], "Give at least 1.")
      : conflict("orderId", "Nothing is left to ship.");
  }
  const id = newId("shipment");
  const lines = selected.map(({ line, quantity }) => ({ lineId: line.id, quantity }));
  const parcel = { id, request, actor, lines, shipmentVersion: 0, isDelivered: false };
  const { carrier, trackingNumber, trackingUrl } = input;
  return {
    change: { order: { ...order, parcels: [...order.parcels, parcel] }, entries: [] },
    sagaId: id,
    steps: [
      { name: "createShipment", parcelId: id, tracking: { carrier, trackingNumber, trackingUrl } },
      { name: "settleStock", key: id, shipped: toUnits(order, lines) },
    ],
  };
}

function checkShippable(order: Order): void {
  if (isClosed(order)) {
    throw conflict("orderId", `This order is ${order.status}, and cannot ship.`);
  }
  if (!order.isPaid) {
    throw conflict("orderId", "This order has not been paid yet.");
  }
  if (order.addressHold) {
    throw conflict("orderId", "Shipping is held until the customer or staff confirm an address.");
  }
}
