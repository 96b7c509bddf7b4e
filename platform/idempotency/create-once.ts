import { type Kysely, sql } from "kysely";
import type { Transaction } from "../db/database.js";
import { secondsFromNow } from "../db/expressions.js";
import { lockKey } from "../db/locks.js";
import { refuse } from "../rpc/refusal.js";
import { checkSameInput, keyedRequest } from "./keyed-request.js";

const keyLifeSeconds = 30 * 86_400;

interface Creation<Entity> {
  /** Such as "shipping zone". It is stored, and each kind has keys of its own. */
  kind: string;
  idempotencyKey: string | undefined;
  input: object;
  create(): Promise<Entity>;
  find(id: string): Promise<Entity | undefined>;
}

/**
 * Creates an entity once for each key, and gives a repeat that entity as it is now. Callers share
 * their keys, so this is for what all who may create it may also read.
 */
export async function createOnce<Tables, Entity extends { id: string }>(
  { sql: db }: Transaction<Tables>,
  { kind, idempotencyKey, input, create, find }: Creation<Entity>,
): Promise<Entity> {
  if (idempotencyKey === undefined) {
    return create();
  }
  const request = keyedRequest({ idempotencyKey, input });
  await lockKey(db, `create ${kind} ${idempotencyKey}`);
  const earlier = await findCreation(db, kind, idempotencyKey);
  if (earlier) {
    checkSameInput(earlier, request);
    return (await find(earlier.entityId)) ?? refuseDeleted(kind);
  }
  const entity = await create();
  await sql`
    insert into creations (kind, idempotency_key, fingerprint, entity_id, expires_at)
    values (
      ${kind}, ${idempotencyKey}, ${request.fingerprint}, ${entity.id},
      ${secondsFromNow(keyLifeSeconds)}
    )
  `.execute(db);
  return entity;
}

export async function pruneCreations<Tables>(db: Kysely<Tables>): Promise<void> {
  await sql`delete from creations where expires_at <= now()`.execute(db);
}

async function findCreation<Tables>(db: Kysely<Tables>, kind: string, idempotencyKey: string) {
  const { rows } = await sql<{ fingerprint: string; entityId: string }>`
    select fingerprint, entity_id
    from creations
    where kind = ${kind} and idempotency_key = ${idempotencyKey}
  `.execute(db);
  return rows.at(0);
}

function refuseDeleted(kind: string): never {
  throw refuse("NOT_FOUND", ["idempotencyKey"], `The ${kind} that this key made has been deleted.`);
}
