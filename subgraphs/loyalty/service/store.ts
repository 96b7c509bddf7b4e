import { type Insertable, type Selectable, sql } from "kysely";
import { isAnyOf } from "#platform/db/expressions";
import type { PageRequest } from "#platform/db/page";
import { newId } from "#platform/validation/ids";
import type { Db, Tables } from "./tables.js";

export type Entry = Selectable<Tables["entries"]>;

export function findAccounts(db: Db, customerIds: string[]) {
  return db.selectFrom("accounts").selectAll().where(isAnyOf("customerId", customerIds)).execute();
}

export function lockOrCreateAccount(db: Db, customerId: string): Promise<{ erased: boolean }> {
  return db
    .insertInto("accounts")
    .values({ customerId })
    .onConflict((conflict) => conflict.column("customerId").doUpdateSet({ customerId }))
    .returning("erased")
    .executeTakeFirstOrThrow();
}

export function findOrders(db: Db, ids: string[]) {
  return db.selectFrom("orders").selectAll().where(isAnyOf("id", ids)).execute();
}

export async function saveOrder(db: Db, order: Tables["orders"]): Promise<void> {
  const { version, points } = order;
  await db
    .insertInto("orders")
    .values(order)
    .onConflict((conflict) => conflict.column("id").doUpdateSet({ version, points }))
    .execute();
}

/** The one way that points change: the ledger and the locked account move together. */
export async function appendEntry(db: Db, entry: Omit<Insertable<Tables["entries"]>, "id">) {
  await db
    .insertInto("entries")
    .values({ ...entry, id: newId("entry") })
    .execute();
  await db
    .updateTable("accounts")
    .set((column) => ({ points: column("points", "+", entry.points) }))
    .where("customerId", "=", entry.customerId)
    .execute();
}

export async function sumEntries(db: Db, of: Pick<Entry, "customerId" | "orderId">) {
  const { points } = await db
    .selectFrom("entries")
    .select(sql<bigint>`coalesce(sum(points), 0)::bigint`.as("points"))
    .where("customerId", "=", of.customerId)
    .where("orderId", "=", of.orderId)
    .executeTakeFirstOrThrow();
  return points;
}

/** Up to `first + 1` entries of each customer, newest first. */
export async function listEntries(db: Db, customerIds: string[], page: PageRequest) {
  const isAfterCursor = page.after === undefined ? sql`true` : sql`id < ${page.after}`;
  const { rows } = await sql<Entry>`
    select page.*
    from accounts, lateral (
      select *
      from entries
      where customer_id = accounts.customer_id and ${isAfterCursor}
      order by id desc
      limit ${page.first + 1}
    ) as page
    where accounts.customer_id = any(${customerIds})
    order by page.id desc
  `.execute(db);
  return rows;
}

export function listAllEntries(db: Db, customerId: string): Promise<Entry[]> {
  return db
    .selectFrom("entries")
    .selectAll()
    .where("customerId", "=", customerId)
    .orderBy("id")
    .execute();
}

/** The account stays, empty and marked, for late events to run into. */
export async function eraseAccount(db: Db, customerId: string): Promise<void> {
  await lockOrCreateAccount(db, customerId);
  await db.deleteFrom("entries").where("customerId", "=", customerId).execute();
  await db.deleteFrom("orders").where("customerId", "=", customerId).execute();
  await db
    .updateTable("accounts")
    .set({ points: 0n, erased: true })
    .where("customerId", "=", customerId)
    .execute();
}
