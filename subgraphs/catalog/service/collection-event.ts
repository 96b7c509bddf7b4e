import { sql } from "kysely";
import type { Transaction } from "#platform/db/database";
import { CollectionChangedSchema } from "#proto/catalog/v1/collection_pb";
import type { Collection, Tables } from "./tables.js";

/** Gives a stored collection its next version, and emits it. For a deletion, call this first. */
export async function announceCollection(
  transaction: Transaction<Tables>,
  collection: Collection,
  { deleted = false } = {},
): Promise<void> {
  const { rows } = await sql<{ version: number; productIds: string[] }>`
    update collections set version = version + 1
    where id = ${collection.id}
    returning
      version,
      array(
        select product_id from memberships where collection_id = collections.id order by position
      ) as product_ids
  `.execute(transaction.sql);
  transaction.emit(CollectionChangedSchema, collection.id, { collection, deleted, ...rows[0] });
}
