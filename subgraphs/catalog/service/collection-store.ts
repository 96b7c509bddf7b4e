import { isAnyOf } from "#platform/db/expressions";
import type { PageRequest } from "#platform/db/page";
import type { Key } from "./inputs.js";
import type { Collection, Db } from "./tables.js";
import { isVisibleTo, type Viewer } from "./viewer.js";

export const collectionColumns = [
  "collections.id",
  "collections.handle",
  "collections.title",
  "description",
] as const;

export function findCollection(db: Db, { column, value }: Key): Promise<Collection | undefined> {
  return db
    .selectFrom("collections")
    .select(collectionColumns)
    .where(column, "=", value)
    .executeTakeFirst();
}

export function listCollections(db: Db, { first, after = "" }: PageRequest) {
  return db
    .selectFrom("collections")
    .select(collectionColumns)
    .where("id", ">", after)
    .orderBy("id")
    .limit(first + 1)
    .execute();
}

export async function findMemberships(db: Db, productIds: string[], viewer: Viewer) {
  const rows = await db
    .selectFrom("memberships")
    .innerJoin("collections", "collections.id", "collectionId")
    .innerJoin("products", "products.id", "productId")
    .select("productId")
    .select(collectionColumns)
    .where(isAnyOf("productId", productIds))
    .where(isVisibleTo(viewer))
    .orderBy("collections.id")
    .execute();
  return rows.map(({ productId, ...collection }) => ({ productId, collection }));
}

/** Up to `first + 1` members of each collection, in order. */
export function listMembers(
  db: Db,
  page: PageRequest<number> & { collectionIds: string[] },
  viewer: Viewer,
) {
  return db
    .selectFrom("collections")
    .crossJoinLateral(({ selectFrom }) =>
      selectFrom("memberships")
        .innerJoin("products", "products.id", "productId")
        .selectAll("memberships")
        .whereRef("collectionId", "=", "collections.id")
        .where("position", ">", page.after ?? -1)
        .where(isVisibleTo(viewer))
        .orderBy("position")
        .limit(page.first + 1)
        .as("members"),
    )
    .selectAll("members")
    .where(isAnyOf("collections.id", page.collectionIds))
    .orderBy("position")
    .execute();
}

export async function findProductIds(db: Db, ids: string[]): Promise<Set<string>> {
  const rows = await db.selectFrom("products").select("id").where(isAnyOf("id", ids)).execute();
  return new Set(rows.map(({ id }) => id));
}

export async function writeCollection(db: Db, collection: Collection): Promise<void> {
  await db
    .insertInto("collections")
    .values(collection)
    .onConflict((conflict) => conflict.column("id").doUpdateSet(collection))
    .execute();
}

export async function replaceMembers(db: Db, collectionId: string, productIds: string[]) {
  const rows = productIds.map((productId, position) => ({ collectionId, productId, position }));
  await db.deleteFrom("memberships").where("collectionId", "=", collectionId).execute();
  if (rows.length > 0) {
    await db.insertInto("memberships").values(rows).execute();
  }
}

export async function removeCollection(db: Db, id: string): Promise<void> {
  await db.deleteFrom("collections").where("id", "=", id).execute();
}
