import { type DescMessage, type Message, toBinary } from "@bufbuild/protobuf";
import { CompiledQuery, type Kysely, sql } from "kysely";
import { secondsFromNow } from "../db/expressions.js";
import { planEachTime } from "../db/prepared-statements.js";
import { currentTraceparent } from "../telemetry/span.js";
import { type Envelope, retentionSeconds } from "./envelope.js";

export const batchSize = 200;
const batchBytes = 16 * 1024 * 1024;

const columns = `
  position, event_id as id, type, entity_id, data, traceparent, is_republished, created_at as time
`;

const insert = CompiledQuery.raw(`
  insert into outbox (type, entity_id, data, traceparent, is_republished)
  select *, $4::text, $5::boolean
  from unnest($1::text[], $2::text[], $3::bytea[])
  returning ${columns}
`);

const selectUnpublished = CompiledQuery.raw(`
  select ${columns}
  from (
    select *, sum(octet_length(data)) over (order by position) - octet_length(data) as bytes_before
    from outbox
    where published_at is null and position <> all($1::bigint[])
    order by position
    limit ${batchSize}
  ) as batch
  where bytes_before < ${batchBytes}
  order by position
`);

export type OutboxRow = Omit<Envelope, "source"> & { position: bigint };

export interface NewEvent {
  schema: DescMessage;
  entityId: string;
  message: Message;
}

export function outboxInsert(events: NewEvent[], { isRepublished = false } = {}): CompiledQuery {
  const types = events.map(({ schema }) => schema.typeName);
  const entityIds = events.map(({ entityId }) => entityId);
  const bodies = events.map(({ schema, message }) => toBinary(schema, message));
  return { ...insert, parameters: [types, entityIds, bodies, currentTraceparent(), isRepublished] };
}

export async function appendToOutbox<Tables>(
  db: Kysely<Tables>,
  events: NewEvent[],
  options?: { isRepublished: boolean },
): Promise<void> {
  await db.executeQuery(outboxInsert(events, options));
}

/**
 * One batch, leaving out the positions in `except`. It selects what is unpublished rather than what
 * follows the last position, because positions are handed out before commit and so do not appear in
 * order.
 */
export async function readUnpublished<Tables>(db: Kysely<Tables>, except: bigint[]) {
  const { rows } = await db.executeQuery<OutboxRow>({ ...selectUnpublished, parameters: [except] });
  const bytes = rows.reduce((sum, { data }) => sum + data.length, 0);
  return { rows, hasMore: rows.length === batchSize || bytes >= batchBytes };
}

export async function markPublished<Tables>(
  db: Kysely<Tables>,
  positions: bigint[],
  streamId: string | null,
): Promise<void> {
  await sql`
    update outbox
    set published_at = now(), stream_id = ${streamId}
    where position = any(${positions}) ${planEachTime}
  `.execute(db);
}

/**
 * For a stream that is new: the events that any other took become unpublished again. They keep
 * their ids, so consumers know the repeats. Gives how many there were.
 */
export async function requeueLostEvents<Tables>(db: Kysely<Tables>, streamId: string) {
  const { numAffectedRows = 0n } = await sql`
    update outbox
    set published_at = null
    where published_at is not null and stream_id is distinct from ${streamId}
  `.execute(db);
  return Number(numAffectedRows);
}

export async function pruneOutbox<Tables>(db: Kysely<Tables>): Promise<void> {
  await sql`delete from outbox where published_at < ${secondsFromNow(-retentionSeconds)}`.execute(
    db,
  );
}

/**
 * For erasure: drops the stored events of one type about these entities, published or not. Emit
 * their full state in the same transaction, since consumers may never get the ones dropped here.
 */
export async function forgetEvents<Tables>(
  db: Kysely<Tables>,
  schema: DescMessage,
  entityIds: string[],
): Promise<void> {
  await sql`
    delete from outbox
    where type = ${schema.typeName} and entity_id = any(${entityIds})
  `.execute(db);
}
