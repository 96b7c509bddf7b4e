import { type Kysely, type Selectable, sql } from "kysely";
import { isAnyOf, json, now, secondsFromNow } from "#platform/db/expressions";
import { newSecretId } from "#platform/validation/ids";
import type { Tables } from "./tables.js";

type Db = Kysely<Tables>;

export type Cart = Selectable<Tables["carts"]>;
export type CartChange = Partial<Pick<Cart, "customerId" | "lines" | "discountCode" | "round">>;

function liveCarts(db: Db) {
  return db.selectFrom("carts").selectAll().where("expiresAt", ">", now);
}

function latestCart(db: Db, customerId: string) {
  return liveCarts(db).where("customerId", "=", customerId).orderBy("changedAt", "desc").limit(1);
}

export function findCarts(db: Db, ids: string[]): Promise<Cart[]> {
  return liveCarts(db).where(isAnyOf("id", ids)).execute();
}

export function findCart(db: Db, id: string): Promise<Cart | undefined> {
  return liveCarts(db).where("id", "=", id).executeTakeFirst();
}

export function lockCart(db: Db, id: string): Promise<Cart | undefined> {
  return liveCarts(db).where("id", "=", id).forUpdate().executeTakeFirst();
}

export function findLatestCart(db: Db, customerId: string): Promise<Cart | undefined> {
  return latestCart(db, customerId).executeTakeFirst();
}

export function lockSavedCart(db: Db, customerId: string, currency: string) {
  return latestCart(db, customerId).where("currency", "=", currency).forUpdate().executeTakeFirst();
}

/** With those that have expired but are not yet deleted. */
export function listKeptCarts(db: Db, customerId: string): Promise<Cart[]> {
  return db
    .selectFrom("carts")
    .selectAll()
    .where("customerId", "=", customerId)
    .orderBy("changedAt", "desc")
    .execute();
}

/** Undefined if a cart already has this creation key. */
export function insertCart(
  db: Db,
  cart: { customerId?: string; currency: string; creationKey?: string },
  lifeSeconds: number,
): Promise<Cart | undefined> {
  return db
    .insertInto("carts")
    .values({ ...cart, id: newSecretId("cart"), expiresAt: secondsFromNow(lifeSeconds) })
    .onConflict((conflict) => conflict.column("creationKey").doNothing())
    .returningAll()
    .executeTakeFirst();
}

export function findCreatedCart(db: Db, creationKey: string): Promise<Cart | undefined> {
  return liveCarts(db).where("creationKey", "=", creationKey).executeTakeFirst();
}

export async function wasMerged(db: Db, creationKey: string): Promise<boolean> {
  const merges = db.selectFrom("merges").select("cartId");
  return (await merges.where("guestCreationKey", "=", creationKey).execute()).length > 0;
}

/** Saves a cart that is locked, and starts its life again. */
export function saveCart(db: Db, cart: Cart, lifeSeconds: number): Promise<Cart> {
  const { customerId, discountCode, round } = cart;
  return db
    .updateTable("carts")
    .set({
      customerId,
      discountCode,
      round,
      lines: json(cart.lines),
      // now() is when the transaction began, which may be before the change that it waited for.
      changedAt: sql`clock_timestamp()`,
      expiresAt: secondsFromNow(lifeSeconds),
    })
    .where("id", "=", cart.id)
    .returningAll()
    .executeTakeFirstOrThrow();
}

export async function deleteCartRow(db: Db, id: string): Promise<void> {
  await db.deleteFrom("carts").where("id", "=", id).execute();
}

export async function deleteExpiredCarts(db: Db, most: number): Promise<number> {
  const expired = db
    .selectFrom("carts")
    .select("id")
    .where("expiresAt", "<=", now)
    .limit(most)
    .forUpdate()
    .skipLocked();
  const result = await db.deleteFrom("carts").where("id", "in", expired).executeTakeFirstOrThrow();
  return Number(result.numDeletedRows);
}

export function findAddition(db: Db, cartId: string, idempotencyKey: string) {
  return db
    .selectFrom("additions")
    .select(["variantId", "quantity"])
    .where("cartId", "=", cartId)
    .where("idempotencyKey", "=", idempotencyKey)
    .executeTakeFirst();
}

export async function insertAddition(db: Db, addition: Tables["additions"]): Promise<void> {
  await db.insertInto("additions").values(addition).execute();
}

export function findEdit(db: Db, cartId: string, idempotencyKey: string) {
  return db
    .selectFrom("edits")
    .select("request")
    .where("cartId", "=", cartId)
    .where("idempotencyKey", "=", idempotencyKey)
    .executeTakeFirst();
}

export async function insertEdit(db: Db, edit: Tables["edits"]): Promise<void> {
  await db.insertInto("edits").values(edit).execute();
}

export function findMerge(db: Db, guestCartId: string) {
  return db
    .selectFrom("merges")
    .selectAll()
    .where("guestCartId", "=", guestCartId)
    .executeTakeFirst();
}

export async function insertMerge(db: Db, guest: Cart, cartId: string): Promise<void> {
  const { id: guestCartId, round: guestRound, discountCode: guestDiscountCode } = guest;
  const merge = {
    guestCartId,
    cartId,
    guestRound,
    guestDiscountCode,
    guestCreationKey: guest.creationKey,
  };
  await db.insertInto("merges").values(merge).execute();
}

/** False if the merged cart is in another round. */
export async function endMergedRound(db: Db, guestCartId: string, round: number) {
  const { numUpdatedRows } = await db
    .updateTable("merges")
    .set((merge) => ({ guestRound: merge("guestRound", "+", 1) }))
    .where("guestCartId", "=", guestCartId)
    .where("guestRound", "=", round)
    .executeTakeFirstOrThrow();
  return numUpdatedRows === 1n;
}
