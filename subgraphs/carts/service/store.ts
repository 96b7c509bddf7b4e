import { type Selectable, sql } from "kysely";
import { compileOnce, type Given } from "#platform/db/compile-once";
import { isAnyOf, jsonFrom, now, secondsFromNow } from "#platform/db/expressions";
import { newSecretId } from "#platform/validation/ids";
import type { Line } from "./lines.js";
import type { Db, Tables } from "./tables.js";

export type Cart = Selectable<Tables["carts"]>;
export type CartChange = Partial<Pick<Cart, "customerId" | "lines" | "discountCode" | "round">>;

function liveCarts(db: Db) {
  return db.selectFrom("carts").selectAll().where("expiresAt", ">", now);
}

function latestCart(db: Db, customerId: string) {
  return liveCarts(db).where("customerId", "=", customerId).orderBy("changedAt", "desc").limit(1);
}

const selectMany = compileOnce((db: Db, given: Given<{ ids: string[] }>) =>
  liveCarts(db).where(isAnyOf("id", given("ids"))),
);

export function findCarts(db: Db, ids: string[]): Promise<Cart[]> {
  return selectMany(db, { ids });
}

const selectOne = compileOnce((db: Db, given: Given<{ id: string }>) =>
  liveCarts(db).where("id", "=", given("id")),
);

export async function findCart(db: Db, id: string): Promise<Cart | undefined> {
  return (await selectOne(db, { id })).at(0);
}

const selectLocked = compileOnce((db: Db, given: Given<{ id: string }>) =>
  liveCarts(db).where("id", "=", given("id")).forUpdate(),
);

export async function lockCart(db: Db, id: string): Promise<Cart | undefined> {
  return (await selectLocked(db, { id })).at(0);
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

interface NewCart {
  customerId?: string;
  currency: string;
  creationKey?: string;
}

const insertRow = compileOnce(
  (db: Db, given: Given<NewCart & { id: string; lifeSeconds: number }>) =>
    db
      .insertInto("carts")
      .values({
        id: given("id"),
        customerId: given("customerId"),
        currency: given("currency"),
        creationKey: given("creationKey"),
        expiresAt: secondsFromNow(given("lifeSeconds")),
      })
      .onConflict((conflict) => conflict.column("creationKey").doNothing())
      .returningAll(),
);

/** Undefined if a cart already has this creation key. */
export async function insertCart(db: Db, cart: NewCart, lifeSeconds: number) {
  return (await insertRow(db, { ...cart, id: newSecretId("cart"), lifeSeconds })).at(0);
}

export function findCreatedCart(db: Db, creationKey: string): Promise<Cart | undefined> {
  return liveCarts(db).where("creationKey", "=", creationKey).executeTakeFirst();
}

type Saving = Omit<Cart, "lines"> & { lines: string; seenLines?: string; lifeSeconds: number };

function updateRow(db: Db, given: Given<Saving>) {
  return db
    .updateTable("carts")
    .set({
      customerId: given("customerId"),
      discountCode: given("discountCode"),
      round: given("round"),
      lines: jsonFrom<Line[]>(given("lines")),
      // now() is when the transaction began, which may be before the change that it waited for.
      changedAt: sql`clock_timestamp()`,
      expiresAt: secondsFromNow(given("lifeSeconds")),
    })
    .where("id", "=", given("id"))
    .returningAll();
}

const updateLocked = compileOnce(updateRow);

/** Saves a cart that is locked, and starts its life again. */
export async function saveCart(db: Db, cart: Cart, lifeSeconds: number): Promise<Cart> {
  const [saved] = await updateLocked(db, {
    ...cart,
    lines: JSON.stringify(cart.lines),
    lifeSeconds,
  });
  if (!saved) {
    throw new Error("Expected to save a locked cart, but it is gone.");
  }
  return saved;
}

const updateUnchanged = compileOnce((db: Db, given: Given<Saving>) =>
  updateRow(db, given)
    .where("expiresAt", ">", now)
    .where("customerId", "is not distinct from", given("customerId"))
    .where("discountCode", "is not distinct from", given("discountCode"))
    .where("round", "=", given("round"))
    .where("lines", "=", jsonFrom<Line[]>(given("seenLines"))),
);

/** Needs no lock. Undefined if the cart is no longer as it was seen. */
export async function replaceLines(
  db: Db,
  seen: Cart,
  change: { lines: Line[]; lifeSeconds: number },
) {
  const lines = JSON.stringify(change.lines);
  const seenLines = JSON.stringify(seen.lines);
  return (await updateUnchanged(db, { ...seen, ...change, lines, seenLines })).at(0);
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
