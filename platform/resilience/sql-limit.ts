import { type Kysely, sql } from "kysely";
import type pg from "pg";
import { codeOf } from "../runtime/error-code.js";

/**
 * Has the server end a statement, or a transaction whose process has gone silent, and so free its
 * locks. It costs a request nothing. Either is rolled back whole, so no write is left half done.
 */
export function limitSession(client: pg.ClientBase, seconds: number): Promise<unknown> {
  return client.query(`
    set statement_timeout = ${seconds * 1000};
    set idle_in_transaction_session_timeout = ${seconds * 1000}
  `);
}

/** For the rest of a transaction. */
export async function liftSqlLimit<Tables>(transaction: Kysely<Tables>): Promise<void> {
  await sql`set local statement_timeout = 0`.execute(transaction);
}

/** For upkeep that grows with the data, and would never finish if it were cut off each time. */
export function withoutSqlLimit<Tables, Result>(
  db: Kysely<Tables>,
  work: (transaction: Kysely<Tables>) => Promise<Result>,
): Promise<Result> {
  return db.transaction().execute(async (transaction) => {
    await liftSqlLimit(transaction);
    return work(transaction);
  });
}

export function hitSqlLimit(error: unknown): boolean {
  return codeOf(error) === "57014";
}
