import pg from "pg";
import { SetupError } from "../config/setup-error.js";
import { type Log, reasonOf } from "../telemetry/log.js";

export interface PoolOptions {
  url: string;
  poolSize: number;
  log: Log;
  /** How long a statement may run, or a transaction lie idle. No limit, unless given. */
  timeoutSeconds?: number;
}

export function createPool({ url, poolSize, log, timeoutSeconds = 0 }: PoolOptions): pg.Pool {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, BigInt);
  const pool = new pg.Pool({
    connectionString: url,
    max: poolSize,
    connectionTimeoutMillis: 10_000,
    idleTimeoutMillis: 60_000,
    keepAlive: true,
    // By default the system takes two hours to notice a server that vanished during a statement.
    keepAliveInitialDelayMillis: 10_000,
    types,
    async onConnect(client) {
      await setUpSession(client, timeoutSeconds);
      await requireUnicode(client);
    },
  });
  // A connection that breaks emits an error, idle or in use, and an unheard one ends the process.
  const note = (error: Error) => log.debug({ reason: reasonOf(error) }, "database connection lost");
  pool.on("error", note);
  pool.on("connect", (client) => client.on("error", note));
  return pool;
}

/**
 * A server may have other defaults. Whatever takes a lock and then reads relies on read committed,
 * and the driver reads a time in any style but ISO as null. The timeouts free the locks of a process
 * that has gone silent. What they end is rolled back whole, so no write is left half done.
 */
function setUpSession(client: pg.ClientBase, timeoutSeconds: number): Promise<unknown> {
  return client.query(`
    set default_transaction_isolation = 'read committed';
    set datestyle = iso;
    set timezone = 'UTC';
    set standard_conforming_strings = on;
    set statement_timeout = ${timeoutSeconds * 1000};
    set idle_in_transaction_session_timeout = ${timeoutSeconds * 1000}
  `);
}

async function requireUnicode(client: pg.ClientBase): Promise<void> {
  const { rows } = await client.query<{ name: string; encoding: string }>(
    "select current_database() as name, getdatabaseencoding() as encoding",
  );
  const [database] = rows;
  if (database && database.encoding !== "UTF8") {
    const problem = `The database ${database.name} has the encoding ${database.encoding}`;
    throw new SetupError(`${problem}. Create it with UTF8.`);
  }
}
