import type { Database, Transaction } from "#platform/db/database";
import { createOnce } from "#platform/idempotency/create-once";
import { existing } from "#platform/rpc/not-found";
import { refusal, type Violation } from "#platform/rpc/refusal";
import { newId } from "#platform/validation/ids";
import { withCatalogLock } from "./catalog-lock.js";
import { chooseHandle } from "./choose-handle.js";
import { announceCollection } from "./collection-event.js";
import {
  findCollection,
  findProductIds,
  removeCollection,
  replaceMembers,
  writeCollection,
} from "./collection-store.js";
import type { CollectionChanges } from "./inputs.js";
import type { Collection, Db, Tables } from "./tables.js";

export function createCollection(
  database: Database<Tables>,
  input: CollectionChanges,
  idempotencyKey?: string,
): Promise<Collection> {
  return withCatalogLock(database, (transaction) =>
    createOnce(transaction, {
      kind: "collection",
      idempotencyKey,
      input,
      create: () => saveCollection(transaction, input),
      find: (id) => findCollection(transaction.sql, { column: "id", value: id }),
    }),
  );
}

export function updateCollection(
  database: Database<Tables>,
  id: string,
  changes: CollectionChanges,
): Promise<Collection> {
  return withCatalogLock(database, async (transaction) =>
    saveCollection(transaction, changes, await requireCollection(transaction.sql, id)),
  );
}

export function deleteCollection(database: Database<Tables>, id: string): Promise<Collection> {
  return withCatalogLock(database, async (transaction) => {
    const collection = await requireCollection(transaction.sql, id);
    await announceCollection(transaction, collection, { deleted: true });
    await removeCollection(transaction.sql, id);
    return collection;
  });
}

async function saveCollection(
  transaction: Transaction<Tables>,
  changes: CollectionChanges,
  stored?: Collection,
) {
  const db = transaction.sql;
  const collection: Collection = {
    id: stored?.id ?? newId("collection"),
    handle: await chooseHandle(db, "collection", { ...changes, current: stored?.handle }),
    title: changes.title,
    description: changes.description ?? stored?.description ?? "",
  };
  await writeCollection(db, collection);
  if (changes.productIds) {
    await checkProducts(db, changes.productIds);
    await replaceMembers(db, collection.id, changes.productIds);
  }
  await announceCollection(transaction, collection);
  return collection;
}

async function checkProducts(db: Db, productIds: string[]): Promise<void> {
  const known = await findProductIds(db, productIds);
  const violations = productIds.flatMap((id, index): Violation[] => {
    const field = ["collection", "productIds", String(index)];
    return known.has(id)
      ? []
      : [{ code: "NOT_FOUND", field, message: "There is no such product." }];
  });
  if (violations.length > 0) {
    throw refusal(violations.slice(0, 100));
  }
}

async function requireCollection(db: Db, id: string): Promise<Collection> {
  return existing(await findCollection(db, { column: "id", value: id }), "collection");
}
