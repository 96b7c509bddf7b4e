import { isDeepStrictEqual } from "node:util";
import type { Database } from "#platform/db/database";
import { largestBatch, newId } from "#platform/validation/ids";
import { withCatalogLock } from "../catalog-lock.js";
import { chooseHandle } from "../choose-handle.js";
import { announceCollection } from "../collection-event.js";
import {
  findCollection,
  findProductIds,
  replaceMembers,
  writeCollection,
} from "../collection-store.js";
import type { Collection, Db, Tables } from "../tables.js";
import { findCollectionByTitle, findMemberIds } from "./store.js";

interface CollectionPatch {
  handle?: string;
  title: string;
  description?: string;
  productIds: string[];
  reorder: boolean;
  dryRun: boolean;
}

export async function importCollection(database: Database<Tables>, patch: CollectionPatch) {
  if (patch.dryRun) {
    return (await plan(database.sql, patch)).outcome;
  }
  return withCatalogLock(database, async (transaction) => {
    const db = transaction.sql;
    const known = await findProductIds(db, patch.productIds);
    const productIds = patch.productIds.filter((id) => known.has(id));
    const { collection, members, outcome } = await plan(db, { ...patch, productIds });
    if (outcome.changed) {
      await writeCollection(db, collection);
      await replaceMembers(db, collection.id, members);
      await announceCollection(transaction, collection);
    }
    return outcome;
  });
}

async function plan(db: Db, patch: CollectionPatch) {
  const stored = await (patch.handle === undefined
    ? findCollectionByTitle(db, patch.title)
    : findCollection(db, { column: "handle", value: patch.handle }));
  const collection: Collection = {
    id: stored?.id ?? newId("collection"),
    handle: await chooseHandle(db, "collection", { ...patch, current: stored?.handle }),
    title: patch.title,
    description: patch.description ?? stored?.description ?? "",
  };
  const before = stored ? await findMemberIds(db, stored.id) : [];
  const given = new Set(patch.productIds);
  const takesOrder = patch.reorder && before.every((id) => given.has(id));
  const wanted = takesOrder ? [...given] : [...new Set([...before, ...given])];
  const members = wanted.slice(0, largestBatch);
  const changed = !isDeepStrictEqual([{ ...stored }, before], [collection, members]);
  const outcome = { changed, leftOutCount: wanted.length - members.length };
  return { collection, members, outcome };
}
