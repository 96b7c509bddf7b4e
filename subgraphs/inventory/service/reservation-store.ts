import { type Kysely, sql } from "kysely";
import { json, now, secondsFromNow } from "#platform/db/expressions";
import type { Units } from "./stock-level.js";
import type { ReservationState, Tables } from "./tables.js";

type Db = Kysely<Tables>;

/** False if the order already has a reservation. Waits for one that is being made. */
export async function insertReservation(
  db: Db,
  reservation: { orderId: string; state: ReservationState; lines: Units[]; seconds: number },
): Promise<boolean> {
  const { orderId, state, lines, seconds } = reservation;
  const { numInsertedOrUpdatedRows } = await db
    .insertInto("reservations")
    .values({ orderId, state, lines: json(lines), expiresAt: secondsFromNow(seconds) })
    .onConflict((conflict) => conflict.doNothing())
    .executeTakeFirstOrThrow();
  return numInsertedOrUpdatedRows === 1n;
}

/** Taken before any stock level is locked. */
export function lockReservation(db: Db, orderId: string) {
  return db
    .selectFrom("reservations")
    .selectAll()
    .where("orderId", "=", orderId)
    .forUpdate()
    .executeTakeFirst();
}

export function lockOverdueReservation(db: Db) {
  return db
    .selectFrom("reservations")
    .select("orderId")
    .where("state", "=", "HELD")
    .where("expiresAt", "<=", now)
    .limit(1)
    .forUpdate()
    .skipLocked()
    .executeTakeFirst();
}

export async function setReservationState(db: Db, orderId: string, state: ReservationState) {
  await db.updateTable("reservations").set({ state }).where("orderId", "=", orderId).execute();
}

/** What an order holds now, by the ledger. */
export function findHeldUnits(db: Db, orderId: string): Promise<Units[]> {
  const held = sql<number>`sum(reserved_change)::integer`;
  return db
    .selectFrom("stockMovements")
    .select(["variantId", held.as("quantity")])
    .where("orderId", "=", orderId)
    .groupBy("variantId")
    .having(held, ">", 0)
    .execute();
}

/** False if this key has been settled before. */
export async function insertSettlement(db: Db, settlement: Tables["settlements"]) {
  const { numInsertedOrUpdatedRows } = await db
    .insertInto("settlements")
    .values(settlement)
    .onConflict((conflict) => conflict.doNothing())
    .executeTakeFirstOrThrow();
  return numInsertedOrUpdatedRows === 1n;
}
