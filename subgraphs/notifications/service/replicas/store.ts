import { fromBinary, toBinary } from "@bufbuild/protobuf";
import { sql } from "kysely";
import { compileOnce, deferredWrite, type Given } from "#platform/db/compile-once";
import type { CustomerState } from "#proto/customers/v1/customers_pb";
import { type Order, OrderSchema } from "#proto/orders/v1/order_pb";
import { type Shipment, ShipmentSchema } from "#proto/shipping/v1/shipping_pb";
import type { Db } from "../tables.js";

export interface KnownOrder {
  /** Absent until the order's first event. */
  order?: Order;
  customerId: string | null;
  leftWaiting: boolean;
  /** True if the order or its customer is erased. */
  erased: boolean;
}

export function findContact(db: Db, customerId: string) {
  return db
    .selectFrom("contacts")
    .selectAll()
    .where("customerId", "=", customerId)
    .executeTakeFirst();
}

/** Whatever stores a customer's data takes this lock first, so none can slip past an erasure. */
export function lockContact(db: Db, customerId: string) {
  return db
    .insertInto("contacts")
    .values({ customerId })
    .onConflict((conflict) => conflict.column("customerId").doUpdateSet({ customerId }))
    .returningAll()
    .executeTakeFirstOrThrow();
}

export async function saveContact(db: Db, customer: CustomerState): Promise<void> {
  const { id, version, name, email, erased } = customer;
  await db
    .updateTable("contacts")
    .set(erased ? { version, erased, name: null, email: null } : { version, name, email })
    .where("customerId", "=", id)
    .execute();
}

const lockOrderRow = compileOnce((db: Db, given: Given<{ id: string; customerId?: string }>) =>
  db
    .insertInto("orders")
    .values({ id: given("id"), customerId: given("customerId") })
    .onConflict((conflict) =>
      conflict
        .column("id")
        .doUpdateSet({ customerId: sql`coalesce(orders.customer_id, excluded.customer_id)` }),
    )
    .returningAll(),
);

/** Locks the customer, then the order: the sequence that an erasure follows too. */
export async function lockOrder(db: Db, id: string, customerId?: string): Promise<KnownOrder> {
  const contact = customerId ? await lockContact(db, customerId) : undefined;
  const [row] = await lockOrderRow(db, { id, customerId });
  if (!row) {
    throw new Error(`Expected a row for ${id}, but none was made.`);
  }
  return {
    order: row.state ? fromBinary(OrderSchema, row.state) : undefined,
    customerId: row.customerId,
    leftWaiting: row.leftWaiting,
    erased: row.erased || contact?.erased === true,
  };
}

const updateOrderRow = deferredWrite(
  (db: Db, given: Given<{ id: string; state: Uint8Array; leftWaiting: boolean }>) =>
    db
      .updateTable("orders")
      .set({ state: given("state"), leftWaiting: given("leftWaiting") })
      .where("id", "=", given("id")),
);

/** An address is only needed by the event that brings it, so none is kept. */
export async function saveOrder(db: Db, order: Order, leftWaiting: boolean): Promise<void> {
  const addressHold = order.addressHold && { ...order.addressHold, newerAddress: undefined };
  const state = toBinary(OrderSchema, { ...order, addressHold, shippingAddress: undefined });
  await updateOrderRow(db, { id: order.id, state, leftWaiting });
}

const selectShipments = compileOnce((db: Db, given: Given<{ orderId: string }>) =>
  db.selectFrom("shipments").select("state").where("orderId", "=", given("orderId")).orderBy("id"),
);

export async function findShipments(db: Db, orderId: string): Promise<Shipment[]> {
  const rows = await selectShipments(db, { orderId });
  return rows.map(({ state }) => fromBinary(ShipmentSchema, state));
}

export async function saveShipment(db: Db, shipment: Shipment): Promise<void> {
  const state = toBinary(ShipmentSchema, shipment);
  await db
    .insertInto("shipments")
    .values({ id: shipment.id, orderId: shipment.orderId, state })
    .onConflict((conflict) => conflict.column("id").doUpdateSet({ state }))
    .execute();
}
