import { sql } from "kysely";
import { compileOnce, type Given } from "#platform/db/compile-once";
import { jsonFrom, now, secondsFromNow } from "#platform/db/expressions";
import type { Units } from "./stock-level.js";
import type { Db, ReservationState, Tables } from "./tables.js";

interface NewReservation {
  orderId: string;
  state: ReservationState;
  lines: Units[];
  seconds: number;
}

const insertRow = compileOnce(
  (db: Db, given: Given<Omit<NewReservation, "lines"> & { lines: string }>) =>
    db
      .insertInto("reservations")
      .values({
        orderId: given("orderId"),
        state: given("state"),
        lines: jsonFrom<Units[]>(given("lines")),
        expiresAt: secondsFromNow(given("seconds")),
      })
      .onConflict((conflict) => conflict.doNothing())
      .returning("orderId"),
);

/** False if the order already has a reservation. Waits for one that is being made. */
export async function insertReservation(db: Db, reservation: NewReservation): Promise<boolean> {
  const lines = JSON.stringify(reservation.lines);
  return (await insertRow(db, { ...reservation, lines })).length === 1;
}

const updateHeld = compileOnce((db: Db, given: Given<{ orderId: string }>) =>
  db
    .updateTable("reservations")
    .set({ state: "COMMITTED" })
    .where("orderId", "=", given("orderId"))
    .where("state", "=", "HELD")
    .returning("orderId"),
);

export async function commitIfHeld(db: Db, orderId: string): Promise<boolean> {
  return (await updateHeld(db, { orderId })).length === 1;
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
    .where("state", "=", sql.lit("HELD"))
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
