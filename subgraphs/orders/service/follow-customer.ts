import type { Transaction } from "#platform/db/database";
import { lockKey } from "#platform/db/locks";
import { applyCustomerNews } from "./customer-news.js";
import { lockCustomerOrders, saveOrder } from "./order-store.js";
import { type Replica, saveReplica } from "./replica.js";
import type { Tables } from "./tables.js";

/** Even a version that the replica has passed may tell of a change made before some order. */
export async function followCustomer(
  transaction: Transaction<Tables>,
  replica: Replica,
  replacesUpTo: number,
): Promise<void> {
  const { sql } = transaction;
  // A new order and its customer's event take turns, so that one of them sees the other.
  await lockKey(sql, replica.id);
  await saveReplica(sql, replica, replacesUpTo);
  const orders = await lockCustomerOrders(sql, replica.id, replica.erased ? "all" : "open");
  for (const order of orders) {
    const change = applyCustomerNews(order, replica);
    if (change) {
      await saveOrder(transaction, change);
    }
  }
}
