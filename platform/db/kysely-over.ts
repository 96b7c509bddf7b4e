import {
  type DatabaseConnection,
  type Driver,
  Kysely,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
} from "kysely";
import { snakeCaseQueries } from "./camel-case.js";
import { Connection } from "./connection.js";

/** Each query, or transaction, takes a connection of its own. */
export function kyselyOverPool<Tables>(pool: {
  connect(): Promise<Connection>;
  end(): Promise<void>;
}): Kysely<Tables> {
  return kyselyOver({
    async init() {},
    acquireConnection: pool.connect,
    beginTransaction: async (connection, { isolationLevel, accessMode }) => {
      if (isolationLevel || accessMode) {
        throw new Error("Give a transaction its mode with `set transaction`.");
      }
      ours(connection).begin();
    },
    commitTransaction: (connection) => ours(connection).commit(),
    rollbackTransaction: (connection) => ours(connection).rollback(),
    releaseConnection: async (connection) => ours(connection).release(),
    destroy: pool.end,
  });
}

/** Kysely's own transaction sends one statement at a time, so none could share a round trip. */
export function kyselyOverTransaction<Tables>(connection: DatabaseConnection): Kysely<Tables> {
  return kyselyOver({
    async init() {},
    acquireConnection: async () => connection,
    beginTransaction: refuseNesting,
    commitTransaction: refuseNesting,
    rollbackTransaction: refuseNesting,
    async releaseConnection() {},
    async destroy() {},
  });
}

function kyselyOver<Tables>(driver: Driver): Kysely<Tables> {
  return new Kysely({
    plugins: [snakeCaseQueries],
    dialect: {
      createDriver: () => driver,
      createAdapter: () => new PostgresAdapter(),
      createQueryCompiler: () => new PostgresQueryCompiler(),
      createIntrospector: (db) => new PostgresIntrospector(db),
    },
  });
}

function ours(connection: DatabaseConnection): Connection {
  if (!(connection instanceof Connection)) {
    throw new TypeError("Expected a connection of this pool.");
  }
  return connection;
}

function refuseNesting(): never {
  throw new Error("A transaction cannot hold another.");
}
