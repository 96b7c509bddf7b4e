import {
  CompiledQuery,
  type DatabaseConnection,
  type PostgresPool,
  type QueryId,
  type QueryResult,
} from "kysely";
import pg from "pg";
import { createPipeline, type Pipeline, type StatementObserver } from "./pipeline.js";
import { createStatementCaches } from "./prepared-statements.js";
import { repeatIfUndone } from "./repeat.js";
import type { Reply, Session } from "./round-trip.js";

const begin = CompiledQuery.raw("begin");
const commit = CompiledQuery.raw("commit");
const rollback = CompiledQuery.raw("rollback");
const changingTags = /^(?:INSERT \d+|UPDATE|DELETE|MERGE) (\d+)$/;

const deferredQueries = new WeakSet<QueryId>();

/** In a transaction, this query will go with the next one, and gives no result. */
export function deferred<Row>(query: CompiledQuery<Row>): CompiledQuery<Row> {
  deferredQueries.add(query.queryId);
  return query;
}

export function createConnector(
  pool: PostgresPool,
  options: { preparesStatements: boolean; observe?: StatementObserver },
): () => Promise<Connection> {
  const sessions = new WeakMap<pg.Client, Session>();
  const createCache = createStatementCaches(options.preparesStatements);
  return async () => {
    const client = await pool.connect();
    if (!(client instanceof pg.Client)) {
      throw new TypeError("Expected a client of the pg driver.");
    }
    const session: Session = sessions.get(client) ?? { client, statements: createCache() };
    sessions.set(client, session);
    const open = () => createPipeline(session, options.observe);
    return new Connection(open, (isBroken) => client.release(isBroken || session.isReadOnly));
  };
}

/** A connection of the pool, from when it is taken until it is released. */
export class Connection implements DatabaseConnection {
  private transaction: Pipeline | undefined;
  private isBroken = false;

  constructor(
    private readonly openPipeline: () => Pipeline,
    private readonly giveBack: (isBroken: boolean) => void,
  ) {}

  async executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    if (this.transaction) {
      return executeIn(this.transaction, query);
    }
    return toResult(await repeatIfUndone(() => this.openPipeline().send(query)));
  }

  streamQuery = refuseToStream;

  /**
   * BEGIN travels with the first statement, and COMMIT with the deferred ones. What this gives
   * works only until the transaction ends, so a late statement cannot run outside it.
   */
  begin(): DatabaseConnection {
    const pipeline = this.openPipeline();
    pipeline.defer(begin);
    this.transaction = pipeline;
    return { executeQuery: (query) => executeIn(pipeline, query), streamQuery: refuseToStream };
  }

  async commit(): Promise<void> {
    await this.transaction?.send(commit);
    this.endTransaction();
  }

  /** If even this fails, the connection is closed, which rolls back too. */
  async rollback(): Promise<void> {
    this.endTransaction();
    try {
      await this.openPipeline().send(rollback);
    } catch {
      this.isBroken = true;
    }
  }

  release(): void {
    this.giveBack(this.isBroken);
  }

  private endTransaction(): void {
    this.transaction?.close();
    this.transaction = undefined;
  }
}

async function executeIn<Row>(
  transaction: Pipeline,
  query: CompiledQuery,
): Promise<QueryResult<Row>> {
  if (deferredQueries.has(query.queryId)) {
    transaction.defer(query);
    return { rows: [] };
  }
  return toResult(await transaction.send(query));
}

function toResult<Row>({ tag, rows }: Reply): QueryResult<Row> {
  const count = changingTags.exec(tag)?.[1];
  return { rows, numAffectedRows: count === undefined ? undefined : BigInt(count) };
}

function refuseToStream(): never {
  throw new Error("Queries are not streamed. Read them a page at a time.");
}
