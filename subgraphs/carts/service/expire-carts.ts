import type { Database } from "#platform/db/database";
import { createWorker, type Worker } from "#platform/runtime/worker";
import { deleteExpiredCarts } from "./store.js";
import type { Tables } from "./tables.js";

const batchSize = 500;

/** Reads leave out an expired cart at once, so this only frees the space. */
export function createCartExpiry(database: Database<Tables>): Worker {
  return createWorker({
    name: "expire-carts",
    intervalMs: 60_000,
    run: async () => (await deleteExpiredCarts(database.sql, batchSize)) === batchSize,
  });
}
