import { timestampMs } from "@bufbuild/protobuf/wkt";
import { replacesUpTo } from "#platform/events/consumer";
import { type Order, OrderStatus } from "#proto/orders/v1/order_pb";
import { tellBuyer } from "../notices/tell-buyer.js";
import type { EventContext } from "../outlets.js";
import { orderEvents } from "../webhooks/events.js";
import { queueWebhooks } from "../webhooks/queue-webhooks.js";
import { forget } from "./forget.js";
import { lockOrder, saveOrder } from "./store.js";

// Checkout waits this long for an outcome. After that it has answered PENDING.
const checkoutPatienceMs = 3000;

export async function followOrder(context: EventContext, order: Order): Promise<void> {
  const known = await lockOrder(context.sql, order.id, order.customerId);
  if (known.erased || order.email === undefined) {
    return forget(context, { orderId: order.id });
  }
  const before = known.order;
  const newest = before && before.version > replacesUpTo(order.version, context) ? before : order;
  // An older version still counts here: it may be the only one that shows the wait.
  const leftWaiting =
    known.leftWaiting ||
    order.status === OrderStatus.AWAITING_PAYMENT ||
    (before?.status !== OrderStatus.FAILED && failedLate(order, context.time));
  await saveOrder(context.sql, newest, leftWaiting);
  const newlyHeld = newest.addressHold !== undefined && before?.addressHold === undefined;
  const subject = { customerId: known.customerId, orderId: order.id };
  await Promise.all([
    tellBuyer(context, { order: newest, leftWaiting, newlyHeld }),
    newest !== before && queueWebhooks(context, orderEvents(before, order), subject),
  ]);
}

function failedLate({ status, placedAt }: Order, time: Date): boolean {
  const waitedMs = placedAt ? time.getTime() - timestampMs(placedAt) : 0;
  return status === OrderStatus.FAILED && waitedMs > checkoutPatienceMs;
}
