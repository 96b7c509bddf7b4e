import { randomInt } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import { SetupError } from "#platform/config/setup-error";
import { codeOf } from "#platform/runtime/error-code";
import { type Connection, quoteAll } from "./connection.js";
import { listTables } from "./contents.js";

/** Well under PostgreSQL's deadlock_timeout of 1 s, so the backup gives way before a sale must. */
const attemptMs = 200;
const attemptsInRound = 4;
const rounds = 20;

// The SQLSTATEs of a timed-out statement, a timed-out lock and a deadlock.
const busyCodes = ["57014", "55P03", "40P01"];

type Target = Connection & { tables: string };

/**
 * Leaves each connection in a transaction, and all of them see the shop at one instant.
 *
 * A snapshot cannot be shared between databases. So writes are held in all of them at once, each
 * takes its own, and the writes go on. LOCK takes no snapshot, and rolling back to a savepoint
 * frees the locks but keeps the snapshot. The shop is then as a power cut would have left it, and
 * its sagas and outboxes know how to go on from there.
 */
export async function takeSnapshots(connections: Connection[], signal: AbortSignal): Promise<void> {
  const targets = await Promise.all(connections.map(begin));
  let busy: Target[] = [];
  for (let round = 1; round <= rounds; round++) {
    signal.throwIfAborted();
    const held = await Promise.all(targets.map(holdWrites));
    busy = targets.filter((_target, index) => !held[index]);
    if (busy.length === 0) {
      await runInAll(targets, "select 1");
      await runInAll(targets, "rollback to before_locks");
      return;
    }
    await runInAll(targets, "rollback to before_hold");
    await pause(randomInt(500, 1500));
  }
  const names = busy.map(({ domain }) => domain).join(", ");
  throw new SetupError(`A long transaction is writing in ${names}. Back up once it has ended.`);
}

/** The first lock stops no write. It makes autovacuum yield, which takes longer than an attempt. */
async function begin(connection: Connection): Promise<Target> {
  const { client } = connection;
  const tables = quoteAll((await listTables(client)).map(({ name }) => name));
  await client.query(`
    begin isolation level repeatable read;
    set local lock_timeout = '30s';
    ${lock(tables, "access share")};
    savepoint before_locks;
    ${lock(tables, "share update exclusive")};
    savepoint before_hold
  `);
  return { ...connection, tables };
}

async function holdWrites({ client, tables }: Target): Promise<boolean> {
  for (let attempt = 1; attempt <= attemptsInRound; attempt++) {
    try {
      // If this process freezes, the server ends its session, and the shop sells again.
      await client.query(`
        set local idle_in_transaction_session_timeout = '5s';
        set local statement_timeout = ${attemptMs};
        ${lock(tables, "share")};
        set local statement_timeout = 0
      `);
      return true;
    } catch (error) {
      if (!busyCodes.includes(String(codeOf(error)))) {
        throw error;
      }
      await client.query("rollback to before_hold");
    }
  }
  return false;
}

/** The database of a domain that has never run has no tables. */
function lock(tables: string, mode: string): string {
  return tables && `lock table ${tables} in ${mode} mode`;
}

async function runInAll(targets: Target[], statement: string): Promise<void> {
  await Promise.all(targets.map(({ client }) => client.query(statement)));
}
