import { createHash } from "node:crypto";
import { type Kysely, sql } from "kysely";
import { secondsFromNow } from "../db/expressions.js";
import type { Call } from "../rpc/call.js";
import { rateLimited } from "./rate-limited.js";

/** At most so many attempts by one subject, in a window that opens with the first of them. */
export interface AttemptLimit {
  /** Finishes the sentence "Too many ...", and keeps this limit's counts apart from others'. */
  what: string;
  /** Who or what is counted. It is stored hashed. */
  subject: string;
  most: number;
  windowSeconds: number;
}

export function clientAddressOf({ client }: Call): string {
  return client?.address ?? "unknown";
}

/**
 * Runs a check of something that can be guessed, and counts it if it finds nothing. The check must
 * change nothing, since its outcome may be withheld.
 *
 * Outcomes are released one at a time, under a lock, and none once a limit is reached. So parallel
 * guesses learn no more than serial ones, and parallel successes never get in each other's way.
 */
export async function limitGuesses<Tables, Found>(
  db: Kysely<Tables>,
  limits: AttemptLimit[],
  check: () => Promise<Found | undefined>,
): Promise<Found | undefined> {
  await refuseIfSpent(db, limits);
  const found = await check();
  await settle(db, limits, { counts: found === undefined });
  return found;
}

/** Counts an attempt whatever comes of it, or refuses it. */
export function countAttempt<Tables>(db: Kysely<Tables>, limit: AttemptLimit): Promise<void> {
  return settle(db, [limit], { counts: true });
}

export async function pruneAttempts<Tables>(db: Kysely<Tables>): Promise<void> {
  await sql`
    delete from attempts
    where key in (select key from attempts where expires_at <= now() for update skip locked)
  `.execute(db);
}

function settle<Tables>(
  db: Kysely<Tables>,
  limits: AttemptLimit[],
  { counts }: { counts: boolean },
) {
  return db.transaction().execute(async (inside) => {
    // Taken in one order everywhere, so that two attempts cannot each wait for the other.
    await sql`
      select pg_advisory_xact_lock(hashtextextended(key, 0))
      from unnest(${limits.map(keyOf).sort()}::text[]) as key
    `.execute(inside);
    await refuseIfSpent(inside, limits);
    for (const limit of counts ? limits : []) {
      await increment(inside, limit);
    }
  });
}

async function refuseIfSpent<Tables>(db: Kysely<Tables>, limits: AttemptLimit[]): Promise<void> {
  const { rows } = await sql<{ key: string; count: number; seconds: number }>`
    select key, count, ceil(extract(epoch from expires_at - statement_timestamp()))::int as seconds
    from attempts
    where key = any(${limits.map(keyOf)}) and expires_at > statement_timestamp()
    order by expires_at desc
  `.execute(db);
  for (const { key, count, seconds } of rows) {
    const spent = limits.find((limit) => keyOf(limit) === key && count >= limit.most);
    if (spent) {
      throw rateLimited(spent.what, seconds);
    }
  }
}

async function increment<Tables>(db: Kysely<Tables>, limit: AttemptLimit): Promise<void> {
  await sql`
    insert into attempts as old (key, count, expires_at)
    values (${keyOf(limit)}, 1, ${secondsFromNow(limit.windowSeconds)})
    on conflict (key) do update set
      count = case when old.expires_at > now() then old.count + 1 else 1 end,
      expires_at = case when old.expires_at > now() then old.expires_at else excluded.expires_at end
  `.execute(db);
}

function keyOf({ what, subject }: AttemptLimit): string {
  return createHash("sha256").update(`${what}\n${subject}`).digest("base64url");
}
