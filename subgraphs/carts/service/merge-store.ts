import type { Cart } from "./store.js";
import type { Db } from "./tables.js";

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

export async function wasMerged(db: Db, creationKey: string): Promise<boolean> {
  const merges = db.selectFrom("merges").select("cartId");
  return (await merges.where("guestCreationKey", "=", creationKey).execute()).length > 0;
}
