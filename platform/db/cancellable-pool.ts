import type { PostgresPool } from "kysely";
import type pg from "pg";
import { currentReadSignal } from "../resilience/read-scope.js";

// Without it, PostgreSQL notices a closed connection only when it has rows to send.
const watchConnection = "set client_connection_check_interval = 250";

/**
 * Stops the SQL of a read that nobody waits for, by closing its connection. A cancel request could
 * arrive late, and stop the statement of whoever has the connection next.
 */
export function cancellablePool(pool: pg.Pool): PostgresPool {
  const watched = new WeakSet<pg.PoolClient>();
  const onRelease = new WeakMap<pg.PoolClient, () => void>();
  pool.on("release", (_error, client) => {
    onRelease.get(client)?.();
    onRelease.delete(client);
  });

  async function connectUntil(signal: AbortSignal): Promise<pg.PoolClient> {
    signal.throwIfAborted();
    const client = await pool.connect();
    if (signal.aborted) {
      client.release();
      throw signal.reason;
    }
    const close = () => void client.end();
    signal.addEventListener("abort", close);
    onRelease.set(client, () => signal.removeEventListener("abort", close));
    if (!watched.has(client)) {
      watched.add(client);
      // A server on Windows refuses this. A broken connection fails the next statement too.
      await client.query(watchConnection).catch(() => {});
    }
    return client;
  }

  return {
    connect() {
      const signal = currentReadSignal();
      return signal ? connectUntil(signal) : pool.connect();
    },
    end: () => pool.end(),
  };
}
