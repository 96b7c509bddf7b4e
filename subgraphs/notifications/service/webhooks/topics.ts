export const topics = [
  "order.confirmed",
  "order.updated",
  "order.cancelled",
  "order.refunded",
  "shipment.created",
  "shipment.updated",
  "shipment.delivered",
  "customer.updated",
  "customer.erased",
] as const;

export type Topic = (typeof topics)[number];
