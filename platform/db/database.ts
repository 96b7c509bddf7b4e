import { create, type DescMessage, type MessageInitShape } from "@bufbuild/protobuf";
import type { Kysely } from "kysely";
import { type NewEvent, type OutboxRow, outboxInsert } from "../events/outbox.js";
import type { Log } from "../telemetry/log.js";
import { createSqlObserver } from "../telemetry/observe-sql.js";
import { cancellablePool } from "./cancellable-pool.js";
import { type Connection, createConnector } from "./connection.js";
import { kyselyOverPool, kyselyOverTransaction } from "./kysely-over.js";
import type { StatementObserver } from "./pipeline.js";
import { createPool, type PoolOptions } from "./pool.js";
import { repeatIfUndone } from "./repeat.js";

/** A domain's own database. Tables and columns are camelCase here and snake_case in SQL. */
export interface Database<Tables> {
  sql: Kysely<Tables>;
  /**
   * Commits if `work` returns, and rolls back if it throws. Make no RPC inside it. It is rolled back
   * and run again if it loses a deadlock, or meets a statement that a migration has outdated.
   */
  transaction<Result>(work: (transaction: Transaction<Tables>) => Promise<Result>): Promise<Result>;
}

export interface Transaction<Tables> {
  /** Statements that are started together, as with `Promise.all`, share a round trip. */
  sql: Kysely<Tables>;
  /** Publishes an event about one entity, if and only if this transaction commits. */
  emit<Schema extends DescMessage>(
    schema: Schema,
    entityId: string,
    event: MessageInitShape<Schema>,
  ): void;
  afterCommit(callback: () => void): void;
}

interface DatabaseOptions extends PoolOptions {
  isTraced?: boolean;
  preparesStatements?: boolean;
  /** Told after each commit that wrote to the outbox. */
  onEvents(rows: OutboxRow[]): void;
}

export function openDatabase<Tables>(options: DatabaseOptions): Database<Tables> {
  const { onEvents, preparesStatements = true } = options;
  const pool = cancellablePool(createPool(options));
  const connect = createConnector(pool, { preparesStatements, observe: observerOf(options) });

  async function attempt<Result>(work: (transaction: Transaction<Tables>) => Promise<Result>) {
    const connection = await connect();
    const { result, outboxRows, callbacks } = await transact(connection, work).finally(() =>
      connection.release(),
    );
    if (outboxRows.length > 0) {
      onEvents(outboxRows);
    }
    for (const callback of callbacks) {
      callback();
    }
    return result;
  }

  return {
    sql: kyselyOverPool({ connect, end: () => pool.end() }),
    transaction: (work) => repeatIfUndone(() => attempt(work)),
  };
}

async function transact<Tables, Result>(
  connection: Connection,
  work: (transaction: Transaction<Tables>) => Promise<Result>,
) {
  const events: NewEvent[] = [];
  const callbacks: (() => void)[] = [];
  const inside = connection.begin();
  try {
    const result = await work({
      sql: kyselyOverTransaction(inside),
      emit: (schema, entityId, event) =>
        events.push({ schema, entityId, message: create(schema, event) }),
      afterCommit: (callback) => callbacks.push(callback),
    });
    const [outbox] = await Promise.all([
      events.length > 0 ? inside.executeQuery<OutboxRow>(outboxInsert(events)) : undefined,
      connection.commit(),
    ]);
    return { result, outboxRows: outbox?.rows ?? [], callbacks };
  } catch (error) {
    await connection.rollback();
    throw error;
  }
}

function observerOf(options: { log: Log; isTraced?: boolean }): StatementObserver | undefined {
  const note = createSqlObserver(options);
  if (!note) {
    return undefined;
  }
  return (query, reply) => {
    const startedAt = performance.now();
    const facts = () => ({ query, queryDurationMillis: performance.now() - startedAt });
    reply.then(
      () => note({ level: "query", ...facts() }),
      (error) => note({ level: "error", error, ...facts() }),
    );
  };
}
