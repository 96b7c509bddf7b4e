import { create, type DescMessage, type MessageInitShape } from "@bufbuild/protobuf";
import { CamelCasePlugin, Kysely, PostgresDialect } from "kysely";
import pg from "pg";
import { appendToOutbox, type NewEvent } from "../events/outbox.js";
import { cancellablePool } from "../resilience/cancellable-pool.js";
import { limitSession } from "../resilience/sql-limit.js";
import { type Log, reasonOf } from "../telemetry/log.js";
import { createSqlObserver } from "../telemetry/observe-sql.js";
import { isStaleStatement, preparingPool } from "./prepared-statements.js";

/** A domain's own database. Tables and columns are camelCase here and snake_case in SQL. */
export interface Database<Tables> {
  sql: Kysely<Tables>;
  /**
   * Commits if `work` returns, and rolls back if it throws. Make no RPC inside it. It is rolled back
   * and run again if it meets a statement that a migration has outdated.
   */
  transaction<Result>(work: (transaction: Transaction<Tables>) => Promise<Result>): Promise<Result>;
}

export interface Transaction<Tables> {
  sql: Kysely<Tables>;
  /** Publishes an event about one entity, if and only if this transaction commits. */
  emit<Schema extends DescMessage>(
    schema: Schema,
    entityId: string,
    event: MessageInitShape<Schema>,
  ): void;
  afterCommit(callback: () => void): void;
}

export function openDatabase<Tables>(options: {
  url: string;
  poolSize: number;
  log: Log;
  isTraced?: boolean;
  preparesStatements?: boolean;
  timeoutSeconds?: number;
  /** Told after each commit that wrote to the outbox. */
  onEvents(): void;
}): Database<Tables> {
  const { onEvents, preparesStatements = true } = options;
  const pool = cancellablePool(createPool(options));
  const sql = new Kysely<Tables>({
    dialect: new PostgresDialect({ pool: preparesStatements ? preparingPool(pool) : pool }),
    // Keys inside JSON columns may be users' text, and stay as they are.
    plugins: [new CamelCasePlugin({ maintainNestedObjectKeys: true })],
    log: createSqlObserver(options),
  });

  async function attempt<Result>(work: (transaction: Transaction<Tables>) => Promise<Result>) {
    const events: NewEvent[] = [];
    const callbacks: (() => void)[] = [];
    const result = await sql.transaction().execute(async (inside) => {
      const outcome = await work({
        sql: inside,
        emit: (schema, entityId, event) =>
          events.push({ schema, entityId, message: create(schema, event) }),
        afterCommit: (callback) => callbacks.push(callback),
      });
      if (events.length > 0) {
        await appendToOutbox(inside, events);
        callbacks.push(onEvents);
      }
      return outcome;
    });
    for (const callback of callbacks) {
      callback();
    }
    return result;
  }

  return {
    sql,
    transaction: (work) =>
      attempt(work).catch((error) =>
        isStaleStatement(error) ? attempt(work) : Promise.reject(error),
      ),
  };
}

function createPool(options: { url: string; poolSize: number; log: Log; timeoutSeconds?: number }) {
  const { url, poolSize, log, timeoutSeconds } = options;
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, BigInt);
  const pool = new pg.Pool({
    connectionString: url,
    max: poolSize,
    connectionTimeoutMillis: 10_000,
    idleTimeoutMillis: 60_000,
    keepAlive: true,
    types,
    onConnect: (client) => timeoutSeconds && limitSession(client, timeoutSeconds),
  });
  // A connection that breaks emits an error, idle or in use, and an unheard one ends the process.
  const note = (error: Error) => log.debug({ reason: reasonOf(error) }, "database connection lost");
  pool.on("error", note);
  pool.on("connect", (client) => client.on("error", note));
  return pool;
}
