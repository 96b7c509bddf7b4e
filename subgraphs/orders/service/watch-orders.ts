import { create, fromBinary } from "@bufbuild/protobuf";
import { maySeeOrder, type Principal } from "#platform/auth/principal";
import { expiredToken } from "#platform/auth/tokens";
import { isDatabaseOutage } from "#platform/db/errors";
import type { Runtime } from "#platform/domain/runtime";
import type { Call } from "#platform/rpc/call";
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
const catchUpRetryMs = 1000;
// A longer delay overflows Node's timers, which then fire at once.
const longestTimerMs = 2 ** 31 - 1;

type Watcher = Call & { principal: Principal };

interface Source {
  orderId?: string;
  /** What the stream begins with. Undefined ends it, with one reply that has no order. */
  snapshot(): Promise<Order[] | undefined>;
  catchUp(): Promise<Order[]>;
}

export function watchOrder(runtime: Runtime<Tables>, orderId: string, call: Watcher) {
  const catchUp = () => findOrders(runtime.database.sql, [orderId]);
  async function snapshot() {
    const [order] = await catchUp();
    return order && isVisible(order, call.principal) ? [order] : undefined;
  }
  return follow(runtime, { orderId, snapshot, catchUp }, call);
}

export function watchOrders(runtime: Runtime<Tables>, call: Watcher) {
  const { sql } = runtime.database;
  const ownerId = call.principal.role === "customer" ? call.principal.id : undefined;
  const since = new Date(Date.now() - slackMs);
  const snapshot = () => listChangedOrders(sql, { ownerId, since: new Date(0), limit: 24 });
  const catchUp = () => listChangedOrders(sql, { ownerId, since, limit: mostCaughtUp });
  return follow(runtime, { snapshot, catchUp }, call);
}

/**
 * Events alone leave gaps: before the subscription is in place, while NATS is away, and when a slow
 * reader's backlog overflows. Each of those is closed by reading the current state again.
 *
 * Thousands of these wait at once, and a generator keeps its locals while it waits. So orders are
 * held only in `ready`, which is emptied as they are sent.
 */
async function* follow(
  { bus }: Runtime<Tables>,
  source: Source,
  { principal, signal }: Watcher,
): AsyncIterable<{ order?: OrderMessage }> {
  const ready: OrderMessage[] = [];
  const sent = new Map<string, number>();
  if (!(await source.snapshot().then((orders) => orders && takeStored(orders)))) {
    yield {};
    return;
  }
  const expiresAt = "expiresAt" in principal ? principal.expiresAt : Number.POSITIVE_INFINITY;
  let isBehind = false;
  let alarm: NodeJS.Timeout | undefined;
  // An item without an order only wakes the loop.
  const news = createQueue<OrderMessage | undefined>({
    limit: backlog,
    signal,
    onDrop() {
      isBehind = true;
    },
  });
  const wake = () => news.push(undefined);
  const stopListening = bus.listen({
    type: OrderChangedSchema.typeName,
    entityId: source.orderId,
    onEvent(data) {
      const { order } = fromBinary(OrderChangedSchema, data);
      if (order && isVisible(order, principal)) {
        news.push(order);
      }
    },
    onConnected() {
      isBehind = true;
      wake();
    },
  });

  function take(order: OrderMessage): void {
    if (order.version > (sent.get(order.id) ?? 0)) {
      remember(sent, order);
      ready.push(order);
    }
  }

  function takeStored(orders: Order[]): true {
    for (const order of orders) {
      take(create(OrderSchema, toOrderMessage(order)));
    }
    return true;
  }

  async function catchUp(): Promise<void> {
    isBehind = false;
    try {
      takeStored(await source.catchUp());
    } catch (error) {
      isBehind = true;
      if (!isDatabaseOutage(error)) {
        throw error;
      }
    }
  }

  try {
    wake();
    for await (const heard of news) {
      if (Date.now() >= expiresAt) {
        throw expiredToken();
      }
      if (heard) {
        take(heard);
      }
      if (isBehind) {
        await catchUp();
      }
      while (ready.length > 0) {
        yield { order: ready.shift() };
      }
      const waitMs = Math.min(expiresAt - Date.now(), isBehind ? catchUpRetryMs : longestTimerMs);
      clearTimeout(alarm);
      alarm = setTimeout(wake, Math.max(1, waitMs));
    }
  } finally {
    clearTimeout(alarm);
    stopListening();
  }
}

function isVisible({ id, customerId }: Order | OrderMessage, principal: Principal): boolean {
  return maySeeOrder(principal, { orderId: id, customerId });
}

/** Keeps the versions of the orders that changed last, which a Map holds in the order set. */
function remember(sent: Map<string, number>, { id, version }: OrderMessage): void {
  sent.delete(id);
  sent.set(id, version);
  const [oldest] = sent.keys();
  if (oldest !== undefined && sent.size > 2 * mostCaughtUp) {
    sent.delete(oldest);
  }
}
