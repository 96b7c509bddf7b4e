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
      handle: async (transaction, { order }, time) =>
        order && followOrder({ ...transaction, ...outlets, time }, order),
    }),
    consumer({
      name: "shipments",
      event: ShipmentChangedSchema,
      handle: async (transaction, { shipment }, time) =>
        shipment && followShipment({ ...transaction, ...outlets, time }, shipment),
    }),
    consumer({
      name: "customers",
      event: CustomerChangedSchema,
      handle: async (transaction, { customer }, time) =>
        customer && followCustomer({ ...transaction, ...outlets, time }, customer),
    }),
    consumer({
      name: "password-resets",
      event: PasswordResetRequestedSchema,
      handle: (transaction, reset, time) =>
        queuePasswordReset({ ...transaction, ...outlets, time }, reset),
    }),
  ];
}
