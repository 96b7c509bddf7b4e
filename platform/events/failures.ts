import { type Kysely, sql } from "kysely";
import { isDatabaseTrouble } from "../db/errors.js";
import { secondsFromNow } from "../db/expressions.js";
import { retentionSeconds } from "./envelope.js";

const mostFailures = 5;

/**
 * Counts a failure against an event, and says whether that was its last try. The broker's count of
 * deliveries would also rise during an outage. This one is in the consumer's own database, so it
 * cannot. After the last try it starts again, which gives a replayed event all its tries.
 */
export async function recordFailure<Tables>(
  db: Kysely<Tables>,
  failure: { consumer: string; eventId: string; error: unknown },
): Promise<boolean> {
  const { consumer, eventId, error } = failure;
  if (isDatabaseTrouble(error)) {
    return false;
  }
  const { rows } = await sql<{ failures: number }>`
    insert into event_failures (consumer, event_id)
    values (${consumer}, ${eventId})
    on conflict (consumer, event_id) do update
    set failures = event_failures.failures % ${mostFailures} + 1, failed_at = now()
    returning failures
  `.execute(db);
  return rows[0]?.failures === mostFailures;
}

export async function pruneFailures<Tables>(db: Kysely<Tables>): Promise<void> {
  const cutoff = secondsFromNow(-retentionSeconds);
  await sql`delete from event_failures where failed_at < ${cutoff}`.execute(db);
}
