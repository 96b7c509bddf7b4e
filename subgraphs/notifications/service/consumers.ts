import { type Consumer, consumer } from "#platform/events/consumer";
import {
  CustomerChangedSchema,
  PasswordResetRequestedSchema,
} from "#proto/customers/v1/customers_pb";
import { OrderChangedSchema } from "#proto/orders/v1/order_pb";
import { ShipmentChangedSchema } from "#proto/shipping/v1/shipping_pb";
import { queuePasswordReset } from "./mail/password-reset.js";
import type { Outlets } from "./outlets.js";
import { followCustomer } from "./replicas/follow-customer.js";
import { followOrder } from "./replicas/follow-order.js";
import { followShipment } from "./replicas/follow-shipment.js";
import type { Tables } from "./tables.js";

export function createConsumers(outlets: Outlets): Consumer<Tables>[] {
  return [
    consumer({
      name: "orders",
      event: OrderChangedSchema,
      isBatched: true,
      handle: async (transaction, { order }, origin) =>
        order && followOrder({ ...transaction, ...outlets, ...origin }, order),
    }),
    consumer({
      name: "shipments",
      event: ShipmentChangedSchema,
      handle: async (transaction, { shipment }, origin) =>
        shipment && followShipment({ ...transaction, ...outlets, ...origin }, shipment),
    }),
    consumer({
      name: "customers",
      event: CustomerChangedSchema,
      handle: async (transaction, { customer }, origin) =>
        customer && followCustomer({ ...transaction, ...outlets, ...origin }, customer),
    }),
    consumer({
      name: "password-resets",
      event: PasswordResetRequestedSchema,
      handle: (transaction, reset, origin) =>
        queuePasswordReset({ ...transaction, ...outlets, ...origin }, reset),
    }),
  ];
}
