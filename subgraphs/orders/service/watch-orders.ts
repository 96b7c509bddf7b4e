import { create, fromBinary } from "@bufbuild/protobuf";
import { LRUCache } from "lru-cache";
import { maySeeOrder, type Principal } from "#platform/auth/principal";
import { expiredToken } from "#platform/auth/tokens";
import { isDatabaseOutage } from "#platform/db/errors";
import type { Runtime } from "#platform/domain/runtime";
import type { Call } from "#platform/rpc/call";
import type { VerifiedCall } from "#platform/rpc/method";
import { createQueue } from "#platform/runtime/queue";
import {
  OrderChangedSchema,
  type Order as OrderMessage,
  OrderSchema,
} from "#proto/orders/v1/order_pb";
import { toOrderMessage } from "./messages.js";
import type { Order } from "./order.js";
import { listChangedOrders } from "./order-queries.js";
import { findOrders } from "./order-store.js";
import type { Tables } from "./tables.js";

const backlog = 64;
const mostCaughtUp = 1000;
// Covers a change that was made before a stream started, and committed or published after.
const slackMs = 5000;

export async function* watchOrder(runtime: Runtime<Tables>, id: string, call: VerifiedCall) {
  const read = () => findOrders(runtime.database.sql, [id]);
  const [order] = await read();
  if (!order || !maySeeOrder(call.principal, { orderId: id, customerId: order.customerId })) {
    yield {};
    return;
  }
  yield* follow(runtime, { orderId: id, snapshot: [order], catchUp: read }, call);
}

export async function* watchOrders(
  runtime: Runtime<Tables>,
  call: Call & { principal: Principal },
) {
  const { sql } = runtime.database;
  const ownerId = call.principal.role === "customer" ? call.principal.id : undefined;
  const since = new Date(Date.now() - slackMs);
  const snapshot = await listChangedOrders(sql, { ownerId, since: new Date(0), limit: 24 });
  const catchUp = () => listChangedOrders(sql, { ownerId, since, limit: mostCaughtUp });
  yield* follow(runtime, { snapshot, catchUp }, call);
}

/**
 * Events alone leave gaps: before the subscription is in place, while NATS is away, and when a slow
 * reader's backlog overflows. Each of those is closed by reading the current state again.
 */
async function* follow(
  { bus }: Runtime<Tables>,
  source: { orderId?: string; snapshot: Order[]; catchUp(): Promise<Order[]> },
  { principal, signal }: VerifiedCall,
): AsyncIterable<{ order: OrderMessage }> {
  const expiresAt = "expiresAt" in principal ? principal.expiresAt : Number.POSITIVE_INFINITY;
  const sent = new LRUCache<string, number>({
    maxSize: 2 * mostCaughtUp,
    sizeCalculation: () => 1,
  });
  let isBehind = false;
  const news = createQueue<OrderMessage[]>({
    limit: backlog,
    signal,
    onDrop() {
      isBehind = true;
    },
  });
  const stopListening = bus.listen({
    type: OrderChangedSchema.typeName,
    entityId: source.orderId,
    onEvent(data) {
      const { order } = fromBinary(OrderChangedSchema, data);
      if (order && maySeeOrder(principal, { orderId: order.id, customerId: order.customerId })) {
        news.push([order]);
      }
    },
    onConnected() {
      isBehind = true;
      news.push([]);
    },
  });
  // Looks again each second at the token, and at a catch-up that the database could not serve.
  const clock = setInterval(() => (isBehind || Date.now() >= expiresAt) && news.push([]), 1000);

  async function catchUp(): Promise<OrderMessage[]> {
    isBehind = false;
    try {
      return toMessages(await source.catchUp());
    } catch (error) {
      isBehind = true;
      return isDatabaseOutage(error) ? [] : Promise.reject(error);
    }
  }

  try {
    news.push(toMessages(source.snapshot));
    for await (const heard of news) {
      if (Date.now() >= expiresAt) {
        throw expiredToken();
      }
      for (const order of [...heard, ...(isBehind ? await catchUp() : [])]) {
        if (order.version > (sent.get(order.id) ?? 0)) {
          sent.set(order.id, order.version);
          yield { order };
        }
      }
    }
  } finally {
    clearInterval(clock);
    stopListening();
  }
}

function toMessages(orders: Order[]): OrderMessage[] {
  return orders.map((order) => create(OrderSchema, toOrderMessage(order)));
}
