import {
  type PostgresCursor,
  type PostgresPool,
  type PostgresPoolClient,
  type PostgresQueryResult,
  sql,
} from "kysely";
import pg from "pg";
import { codeOf } from "../runtime/error-code.js";

export const mostStatementsPerConnection = 200;
// More than this is a list of rows, whose text changes with its length.
const mostParameters = 50;
const optOut = "/* plan each time */";

// What a prepared statement gets after a change of schema: another result type
// (0A000), or parameters that no longer fit (class 42). 26000 is a statement that is gone.
const staleCodes = /^(0A000|26000|42...)$/;
const staleErrors = new WeakSet<object>();

/**
 * After five runs PostgreSQL may keep one plan for all values of a prepared statement. Put this in a
 * query whose best plan depends on them: `.modifyEnd(planEachTime)`, or anywhere in raw SQL.
 */
export const planEachTime = sql.raw(optOut);

/** The schema changed under a prepared statement. The same work will succeed if it starts again. */
export function isStaleStatement(error: unknown): boolean {
  return error instanceof Error && staleErrors.has(error);
}

/**
 * Has each connection parse a statement once. A connection that is full, or older than a change of
 * schema, prepares nothing more and is closed when it is released.
 */
export function preparingPool(pool: PostgresPool): PostgresPool {
  const clients = new WeakMap<PostgresPoolClient, PostgresPoolClient>();
  const schema = { changes: 0 };
  return {
    async connect() {
      const client = await pool.connect();
      const preparing = clients.get(client) ?? preparingClient(client, schema);
      clients.set(client, preparing);
      return preparing;
    },
    end: () => pool.end(),
  };
}

function preparingClient(client: PostgresPoolClient, schema: { changes: number }) {
  if (!(client instanceof pg.Client)) {
    throw new Error("Expected a client of the pg driver.");
  }
  const connection: pg.Client = client;
  const names = new Map<string, string>();
  const changesAtStart = schema.changes;
  const isSpent = () =>
    names.size >= mostStatementsPerConnection || schema.changes !== changesAtStart;

  async function run(text: string, values: unknown[]): Promise<pg.QueryResult> {
    if (isSpent() || !(names.has(text) || isWorthPreparing(text, values))) {
      return connection.query(text, values);
    }
    const isRepeat = names.has(text);
    const name = names.get(text) ?? `stoa_${names.size}`;
    const isInTransaction = connection.getTransactionStatus() !== "I";
    names.set(text, name);
    try {
      return await connection.query({ name, text, values });
    } catch (error) {
      if (!(error instanceof Error && isRepeat && staleCodes.test(codeOf(error) ?? ""))) {
        throw error;
      }
      schema.changes += 1;
      if (isInTransaction) {
        staleErrors.add(error);
        throw error;
      }
      return connection.query(text, values);
    }
  }

  function query<Row>(text: string, values: readonly unknown[]): Promise<PostgresQueryResult<Row>>;
  function query<Row>(cursor: PostgresCursor<Row>): PostgresCursor<Row>;
  function query<Row>(
    statement: string | PostgresCursor<Row>,
    values: readonly unknown[] = [],
  ): unknown {
    return typeof statement === "string" ? run(statement, [...values]) : client.query(statement);
  }

  return { query, release: (destroy?: boolean) => client.release(destroy || isSpent()) };
}

/** Text without parameters may hold several statements, which cannot be prepared. */
function isWorthPreparing(text: string, values: unknown[]): boolean {
  return values.length > 0 && values.length <= mostParameters && !text.includes(optOut);
}
