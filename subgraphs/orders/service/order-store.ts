import { sql } from "kysely";
import { compileOnce, deferredWrite, type Given } from "#platform/db/compile-once";
import type { Transaction } from "#platform/db/database";
import { isAnyOf } from "#platform/db/expressions";
import { toJsonText } from "#platform/db/json-text";
import { forgetEvents } from "#platform/events/outbox";
import type { KeyedRequest } from "#platform/idempotency/keyed-request";
import { OrderChangedSchema } from "#proto/orders/v1/order_pb";
import { withoutErasedData } from "./erasure.js";
import { toOrderMessage } from "./messages.js";
import { type Order, type OrderState, orderState } from "./order.js";
import type { Db, Tables } from "./tables.js";
import type { Change, Entry } from "./timeline.js";

const orderColumns = ["id", "number", "state"] as const;

export function toOrder(row: { id: string; number: bigint; state: unknown }): Order {
  return { ...orderState.parse(row.state), id: row.id, number: String(row.number) };
}

export function selectOrders(db: Db) {
  return db.selectFrom("orders").select(orderColumns);
}

export async function findOrders(db: Db, ids: string[]): Promise<Order[]> {
  return (await selectOrders(db).where(isAnyOf("id", ids)).execute()).map(toOrder);
}

/** For an order that is known to exist. Orders are never deleted. */
export async function getOrder(db: Db, id: string): Promise<Order> {
  return toOrder(await selectOrders(db).where("id", "=", id).executeTakeFirstOrThrow());
}

const selectLocked = compileOnce((db: Db, given: Given<{ id: string }>) =>
  selectOrders(db).where("id", "=", given("id")).forUpdate(),
);

/** Every change to an order is made under this lock, so of two that race, one sees the other. */
export async function lockOrder(db: Db, id: string): Promise<Order | undefined> {
  const [row] = await selectLocked(db, { id });
  return row && toOrder(row);
}

/** The customer's orders, or only those that may still ship. */
export async function lockCustomerOrders(db: Db, customerId: string, which: "all" | "open") {
  const rows = await selectOrders(db)
    .where("customerId", "=", customerId)
    .$if(which === "open", (query) =>
      query.where("status", "not in", ["SHIPPED", "DELIVERED", "CANCELLED", "FAILED"]),
    )
    .orderBy("id")
    .forUpdate()
    .execute();
  return rows.map(toOrder);
}

export interface CheckoutKey extends KeyedRequest {
  /** Whose key it is: a customer's id, or "guest". */
  scope: string;
}

const selectByKey = compileOnce((db: Db, given: Given<CheckoutKey>) =>
  db
    .selectFrom("orders")
    .select(["id", "fingerprint"])
    .where("keyScope", "=", given("scope"))
    .where("idempotencyKey", "=", given("key")),
);

export async function findCheckout(db: Db, key: CheckoutKey) {
  return (await selectByKey(db, key)).at(0);
}

const insertRow = compileOnce((db: Db, given: Given<CheckoutKey & { id: string; state: string }>) =>
  db
    .insertInto("orders")
    .values({
      id: given("id"),
      state: given("state"),
      keyScope: given("scope"),
      idempotencyKey: given("key"),
      fingerprint: given("fingerprint"),
    })
    .onConflict((conflict) => conflict.doNothing())
    .returning("number"),
);

/** Undefined if another order has this key or this round of the cart. */
export async function insertOrder(
  transaction: Transaction<Tables>,
  { order, entries, key }: Change & { key: CheckoutKey },
): Promise<Order | undefined> {
  const [row] = await insertRow(transaction.sql, { ...key, id: order.id, state: toJson(order) });
  return row && announce(transaction, { ...order, number: String(row.number) }, entries);
}

const updateState = deferredWrite((db: Db, given: Given<{ id: string; state: string }>) =>
  db
    .updateTable("orders")
    .set({ state: given("state"), changedAt: sql`clock_timestamp()` })
    .where("id", "=", given("id")),
);

export async function saveOrder(transaction: Transaction<Tables>, change: Change): Promise<Order> {
  const { entries } = change;
  const version = change.order.version + (entries.length > 0 ? 1 : 0);
  const order = withoutErasedData({ ...change.order, version });
  await updateState(transaction.sql, { id: order.id, state: toJson(order) });
  if (order.isErased && entries.length > 0) {
    await forgetEvents(transaction.sql, OrderChangedSchema, [order.id]);
  }
  return entries.length > 0 ? announce(transaction, order, entries) : order;
}

const insertEntry = deferredWrite(
  (db: Db, given: Given<Omit<Tables["timeline"], "position" | "at">>) =>
    db.insertInto("timeline").values({
      orderId: given("orderId"),
      kind: given("kind"),
      message: given("message"),
      actor: given("actor"),
      actorId: given("actorId"),
    }),
);

async function announce({ sql: db, emit }: Transaction<Tables>, order: Order, entries: Entry[]) {
  for (const { kind, message, actor } of entries) {
    const by = { actor: actor?.kind ?? "SYSTEM", actorId: actor?.id ?? null };
    await insertEntry(db, { orderId: order.id, kind, message, ...by });
  }
  emit(OrderChangedSchema, order.id, { order: toOrderMessage(order) });
  return order;
}

function toJson({ id: _id, number: _number, ...state }: Order): string {
  const stored: OrderState = state;
  return toJsonText(stored);
}
