import type { Database } from "#platform/db/database";
import { refuse } from "#platform/rpc/refusal";
import { dropHold, takeHold } from "./holds.js";
import {
  commitIfHeld,
  insertReservation,
  lockReservation,
  setReservationState,
} from "./reservation-store.js";
import type { Units } from "./stock-level.js";
import type { Tables } from "./tables.js";

export function reserveStock(
  database: Database<Tables>,
  request: { orderId: string; lines: Units[]; seconds: number },
): Promise<void> {
  const { orderId, lines } = request;
  return database.transaction(async (transaction) => {
    if (await insertReservation(transaction.sql, { ...request, state: "HELD" })) {
      await takeHold(transaction, orderId, lines);
    } else if ((await lockReservation(transaction.sql, orderId))?.state === "RELEASED") {
      throw noReservation();
    }
  });
}

export async function commitReservation(
  database: Database<Tables>,
  orderId: string,
): Promise<void> {
  if (await commitIfHeld(database.sql, orderId)) {
    return;
  }
  return database.transaction(async (transaction) => {
    const reservation = await lockReservation(transaction.sql, orderId);
    if (!reservation || reservation.state === "RELEASED") {
      throw noReservation();
    }
    if (reservation.state === "EXPIRED") {
      await takeHold(transaction, orderId, reservation.lines);
    }
    await setReservationState(transaction.sql, orderId, "COMMITTED");
  });
}

/** A release can overtake the reserve that it undoes, so it leaves a row for that to run into. */
export function releaseReservation(database: Database<Tables>, orderId: string): Promise<void> {
  return database.transaction(async (transaction) => {
    const { sql } = transaction;
    if (!(await insertReservation(sql, { orderId, state: "RELEASED", lines: [], seconds: 0 }))) {
      await setReservationState(sql, orderId, "RELEASED");
      await dropHold(transaction, orderId, "RELEASED");
    }
  });
}

function noReservation() {
  return refuse("CONFLICT", ["orderId"], "This order has given up its stock.");
}
