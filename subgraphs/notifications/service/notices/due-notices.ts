import { type Order, OrderStatus, type Refund } from "#proto/orders/v1/order_pb";
import type { Shipment } from "#proto/shipping/v1/shipping_pb";
import type { Letter, NoticeKind } from "./letter.js";
import * as orderLetters from "./order-letters.js";
import { deliveredLetter, sentLetter } from "./shipment-letters.js";

/** Keys are stored, and unique within an order. */
export interface Notice {
  key: string;
  /** The keys of other notices that this one makes needless. */
  covers?: string[];
  kind: NoticeKind;
  letter: Letter;
}

/** The newest that is known of an order. */
export interface OrderFacts {
  order: Order;
  shipments: Shipment[];
  /** Checkout answered before the order's outcome was known. */
  leftWaiting: boolean;
  /** This version is the first with its address hold. An order may be held more than once. */
  newlyHeld: boolean;
}

/** What the buyer should hear now. News that the state has overtaken is never due. */
export function dueNotices(facts: OrderFacts, told: ReadonlySet<string>): Notice[] {
  return noticesOf(facts, told).filter(({ key }) => !told.has(key));
}

function noticesOf(facts: OrderFacts, told: ReadonlySet<string>): Notice[] {
  const { order, shipments, leftWaiting } = facts;
  if (order.status === OrderStatus.FAILED) {
    const letter = orderLetters.failedLetter(order);
    return leftWaiting ? [{ key: "failed", kind: "ORDER_FAILED", letter }] : [];
  }
  if (order.status === OrderStatus.CANCELLED && !told.has("cancelled")) {
    const untold = order.refunds.filter((refund) => !told.has(refundKey(refund)));
    const letter = orderLetters.cancelledLetter(order, untold);
    return [{ key: "cancelled", covers: untold.map(refundKey), kind: "ORDER_CANCELLED", letter }];
  }
  return [
    ...(order.status === OrderStatus.CANCELLED ? [] : openOrderNotices(facts)),
    ...shipments.map((shipment) => shipmentNotice(order, shipment)),
    ...order.refunds.filter(returnedMoney).map((refund) => refundNotice(order, refund)),
  ];
}

function openOrderNotices({ order, newlyHeld }: OrderFacts): Notice[] {
  const notices: Notice[] = [];
  if (order.status === OrderStatus.AWAITING_PAYMENT && order.paymentInstructions) {
    const letter = orderLetters.paymentInstructionsLetter(order);
    notices.push({ key: "payment-instructions", kind: "PAYMENT_INSTRUCTIONS", letter });
  }
  if (order.confirmedAt) {
    const letter = orderLetters.confirmedLetter(order);
    notices.push({ key: "confirmed", kind: "ORDER_CONFIRMED", letter });
  }
  if (newlyHeld) {
    const letter = orderLetters.addressHoldLetter(order);
    notices.push({ key: `address-hold:${order.version}`, kind: "ADDRESS_HOLD", letter });
  }
  return notices;
}

/** A parcel that left without tracking is announced once more when it gets some. */
function shipmentNotice(order: Order, shipment: Shipment): Notice {
  const sent = `sent:${shipment.id}`;
  const tracked = `tracked:${shipment.id}`;
  if (shipment.deliveredAt) {
    const key = `delivered:${shipment.id}`;
    const letter = deliveredLetter(order, shipment);
    return { key, covers: [sent, tracked], kind: "SHIPMENT_DELIVERED", letter };
  }
  const key = shipment.trackingNumber || shipment.trackingUrl ? tracked : sent;
  return { key, covers: [sent], kind: "SHIPMENT_SENT", letter: sentLetter(order, shipment) };
}

function refundNotice(order: Order, refund: Refund): Notice {
  const letter = orderLetters.refundLetter(order, refund);
  return { key: refundKey(refund), kind: "REFUND_COMPLETED", letter };
}

function returnedMoney({ completedAt, amount }: Refund): boolean {
  return completedAt !== undefined && amount !== undefined && amount.minorUnits > 0n;
}

function refundKey({ id }: Refund): string {
  return `refund:${id}`;
}
