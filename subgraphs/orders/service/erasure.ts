import { hasUnshippedUnits } from "./fulfilment.js";
import type { Order } from "./order.js";

/** The amounts stay for the books. The address stays only while there are goods to send to it. */
export function withoutErasedData(order: Order): Order {
  if (!order.isErased) {
    return order;
  }
  const kept = { ...order, email: undefined, addressHold: order.addressHold && {} };
  return hasUnshippedUnits(order) ? kept : { ...kept, shippingAddress: undefined };
}
