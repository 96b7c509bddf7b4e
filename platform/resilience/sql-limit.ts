import { type Kysely, sql } from "kysely";
import { codeOf } from "../runtime/error-code.js";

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
