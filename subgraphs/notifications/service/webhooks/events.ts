import type { CustomerState } from "#proto/customers/v1/customers_pb";
import { type Order, OrderStatus, type Refund } from "#proto/orders/v1/order_pb";
import type { Shipment } from "#proto/shipping/v1/shipping_pb";
import { customerData, orderData, refundData, shipmentData } from "./payloads.js";
import type { Topic } from "./topics.js";

export interface WebhookEvent {
  topic: Topic;
  data: object;
}

/** All that happened between two versions, however many lie between them. */
export function orderEvents(before: Order | undefined, order: Order): WebhookEvent[] {
  const data = { order: orderData(order) };
  const events: WebhookEvent[] = [{ topic: "order.updated", data }];
  if (order.confirmedAt && !before?.confirmedAt) {
    events.push({ topic: "order.confirmed", data });
  }
  if (order.status === OrderStatus.CANCELLED && before?.status !== OrderStatus.CANCELLED) {
    events.push({ topic: "order.cancelled", data });
  }
  const earlier = new Set(completedRefunds(before).map(({ id }) => id));
  for (const refund of completedRefunds(order).filter(({ id }) => !earlier.has(id))) {
    events.push({ topic: "order.refunded", data: { ...data, refund: refundData(refund) } });
  }
  return events;
}

export function shipmentEvents(before: Shipment | undefined, shipment: Shipment): WebhookEvent[] {
  const data = { shipment: shipmentData(shipment) };
  const events: WebhookEvent[] = [
    { topic: before ? "shipment.updated" : "shipment.created", data },
  ];
  if (shipment.deliveredAt && !before?.deliveredAt) {
    events.push({ topic: "shipment.delivered", data });
  }
  return events;
}

export function customerEvent(customer: CustomerState): WebhookEvent {
  const { id, version, erased } = customer;
  return erased
    ? { topic: "customer.erased", data: { customer: { id, version } } }
    : { topic: "customer.updated", data: { customer: customerData(customer) } };
}

function completedRefunds(order?: Order): Refund[] {
  return order?.refunds.filter(({ completedAt }) => completedAt) ?? [];
}
