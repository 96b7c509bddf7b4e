import { notFound } from "#platform/rpc/not-found";
import type { CommandTools } from "./command.js";
import type { Order } from "./order.js";
import { findOrders, getOrder } from "./order-store.js";
import { leaseFailingSagas } from "./saga/store.js";

export async function retryOrder({ database, sagas }: CommandTools, id: string): Promise<Order> {
  const failing = await leaseFailingSagas(database.sql, id);
  const [order] = await findOrders(database.sql, [id]);
  if (!order) {
    throw notFound("order");
  }
  await Promise.all(failing.map((saga) => sagas.settle(saga.id, sagas.run(saga, order))));
  return getOrder(database.sql, id);
}
