import { type Order, OrderStatus } from "#proto/orders/v1/order_pb";

/** `opening` until its checkout has confirmed it, and `closed` if it came to nothing. */
export function stageOf({ status }: Order): "opening" | "standing" | "closed" {
  if (status === OrderStatus.PENDING || status === OrderStatus.AWAITING_PAYMENT) {
    return "opening";
  }
  return status === OrderStatus.CANCELLED || status === OrderStatus.FAILED ? "closed" : "standing";
}

/** Such as "an order that is CANCELLED". */
export function describeOrder(order: Order | undefined): string {
  if (!order) {
    return "an order that does not exist";
  }
  return `an order that is ${OrderStatus[order.status]}`;
}
