import { type DescMessage, fromBinary, type MessageShape } from "@bufbuild/protobuf";
import { type Kysely, sql } from "kysely";
import type { Database, Transaction } from "../db/database.js";
import { secondsFromNow } from "../db/expressions.js";
import { type ReceivedEvent, retentionSeconds } from "./envelope.js";

export interface Consumer<Tables> {
  name: string;
  type: string;
  receive(database: Database<Tables>, event: ReceivedEvent): Promise<void>;
}

export interface Origin {
  /** When the event was written, which may be long before it is handled. */
  time: Date;
  /** It repairs replicas, and is no news: nobody outside the shop must be told of it. */
  isRepublished: boolean;
}

/** The newest stored version that an event replaces. A republished one also repairs its own. */
export function replacesUpTo(version: number, { isRepublished }: Origin): number {
  return isRepublished ? version : version - 1;
}

/**
 * Handles each event of one type once: its id goes into the inbox in the handler's transaction.
 * Events may come in any order, so a handler must ignore a version older than the one it has.
 * The name is stored, in the inbox and in NATS; a new one starts again from the oldest event.
 */
export function consumer<Tables, Schema extends DescMessage>(definition: {
  name: string;
  event: Schema;
  handle(
    transaction: Transaction<Tables>,
    event: MessageShape<Schema>,
    origin: Origin,
  ): Promise<void>;
}): Consumer<Tables> {
  const { name, event, handle } = definition;
  return {
    name,
    type: event.typeName,
    receive: (database, { id, time, data, isRepublished = false }) =>
      database.transaction(async (transaction) => {
        if (await recordInInbox(transaction.sql, name, id)) {
          await handle(transaction, fromBinary(event, data), { time, isRepublished });
        }
      }),
  };
}

async function recordInInbox<Tables>(db: Kysely<Tables>, name: string, eventId: string) {
  const { numAffectedRows } = await sql`
    insert into inbox (consumer, event_id)
    values (${name}, ${eventId})
    on conflict do nothing
  `.execute(db);
  return numAffectedRows === 1n;
}

/** A record outlives every copy of its event in the stream. */
export async function pruneInbox<Tables>(db: Kysely<Tables>): Promise<void> {
  const cutoff = secondsFromNow(-2 * retentionSeconds);
  await sql`delete from inbox where handled_at < ${cutoff}`.execute(db);
}
