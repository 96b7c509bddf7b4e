import { isInScan } from "#platform/db/scan";
import { republishMethod } from "#platform/events/republish";
import { OrderChangedSchema } from "#proto/orders/v1/order_pb";
import { toOrderMessage } from "./messages.js";
import { selectOrders, toOrder } from "./order-store.js";
import type { Db } from "./tables.js";

export function createRepublisher(db: Db) {
  return republishMethod(db, {
    event: OrderChangedSchema,
    list: (page) =>
      selectOrders(db)
        .where(isInScan("id", page))
        .orderBy("id")
        .limit(page.first + 1)
        .execute(),
    idOf: ({ id }) => id,
    toEvent: (row) => ({ order: toOrderMessage(toOrder(row)) }),
  });
}
