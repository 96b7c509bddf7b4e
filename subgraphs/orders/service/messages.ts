import type { MessageInitShape } from "@bufbuild/protobuf";
import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import type { Selectable } from "kysely";
import { money } from "#platform/money/money";
import { type OrderSchema, OrderStatus } from "#proto/orders/v1/order_pb";
import { ActorKind, TimelineKind } from "#proto/orders/v1/orders_pb";
import { progressOf, recordedParcels } from "./fulfilment.js";
import type { Line, Order } from "./order.js";
import type { Tables } from "./tables.js";

export function toOrderMessage(order: Order): MessageInitShape<typeof OrderSchema> {
  const { totals, shipping } = order;
  const amount = (minorUnits: bigint) => money(minorUnits, order.currency);
  return {
    id: order.id,
    number: order.number,
    version: order.version,
    status: OrderStatus[order.status],
    placedAt: timestampFromDate(order.placedAt),
    confirmedAt: order.confirmedAt && timestampFromDate(order.confirmedAt),
    customerId: order.customerId,
    email: order.email,
    lines: order.lines.map((line) => toLineMessage(order, line)),
    totals: {
      subtotal: amount(totals.subtotal),
      discount: amount(totals.discount),
      shipping: amount(totals.shipping),
      tax: amount(totals.tax),
      total: amount(totals.total),
      taxIncluded: totals.taxIncluded,
    },
    discountCode: order.discount?.code,
    shippingAddress: order.shippingAddress,
    shipping: shipping && { ...shipping, price: amount(shipping.price) },
    addressHold: order.addressHold,
    refunds: order.refunds.map((refund) => ({
      ...refund,
      amount: amount(refund.amount),
      requestedAt: timestampFromDate(refund.requestedAt),
      completedAt: refund.completedAt && timestampFromDate(refund.completedAt),
    })),
    closingReason: order.closingReason,
    paymentDueAt: order.paymentDueAt && timestampFromDate(order.paymentDueAt),
    paymentInstructions: order.paymentInstructions,
  };
}

function toLineMessage(order: Order, line: Line) {
  const progress = progressOf(order, line, recordedParcels(order));
  const amount = (minorUnits: bigint) => money(minorUnits, order.currency);
  return {
    ...line,
    unitPrice: amount(line.unitPrice),
    discount: amount(line.discount),
    tax: amount(line.tax),
    total: amount(line.total),
    refunded: amount(progress.refundedAmount),
    shippedQuantity: progress.shipped,
    refundedQuantity: progress.refunded,
    unshippedQuantity: progress.unshipped,
  };
}

export function toTimelineEntry(row: Selectable<Tables["timeline"]>, showsActor: boolean) {
  return {
    id: `entry_${row.position}`,
    orderId: row.orderId,
    kind: TimelineKind[row.kind],
    message: row.message,
    actor: ActorKind[row.actor],
    actorId: (showsActor && row.actorId) || undefined,
    at: timestampFromDate(row.at),
  };
}

export function toStuckStep(saga: Selectable<Tables["sagas"]>) {
  return {
    orderId: saga.orderId,
    step: saga.steps[0]?.name,
    attemptCount: saga.attempts,
    lastError: saga.lastError ?? undefined,
    failingSince: saga.failingSince ? timestampFromDate(saga.failingSince) : undefined,
  };
}
