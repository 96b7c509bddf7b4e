import { type Kysely, sql } from "kysely";
import { secondsFromNow } from "../db/expressions.js";
import { retentionSeconds } from "./envelope.js";

/** Gives the ids that were not there yet. */
export async function recordInInbox<Tables>(db: Kysely<Tables>, name: string, eventIds: string[]) {
  const { rows } = await sql<{ eventId: string }>`
    insert into inbox (consumer, event_id)
    select ${name}, id from unnest(${eventIds}::text[]) as id order by id
    on conflict do nothing
    returning event_id
  `.execute(db);
  return new Set(rows.map(({ eventId }) => eventId));
}

/** A record outlives every copy of its event in the stream. */
export async function pruneInbox<Tables>(db: Kysely<Tables>): Promise<void> {
  const cutoff = secondsFromNow(-2 * retentionSeconds);
  await sql`delete from inbox where handled_at < ${cutoff}`.execute(db);
}
