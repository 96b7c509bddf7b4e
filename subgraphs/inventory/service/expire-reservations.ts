import type { Database } from "#platform/db/database";
import { createWorker, type Worker } from "#platform/runtime/worker";
import { dropHold } from "./holds.js";
import { lockOverdueReservation, setReservationState } from "./reservation-store.js";
import type { Tables } from "./tables.js";

export function createReservationExpiry(database: Database<Tables>): Worker {
  return createWorker({
    name: "expire-reservations",
    intervalMs: 1000,
    run: () =>
      database.transaction(async (transaction) => {
        const overdue = await lockOverdueReservation(transaction.sql);
        if (overdue) {
          await dropHold(transaction, overdue.orderId, "EXPIRED");
          await setReservationState(transaction.sql, overdue.orderId, "EXPIRED");
        }
        return overdue !== undefined;
      }),
  });
}
