import type { Insertable, NotNull, Updateable } from "kysely";
import { type Buyer, emailHashOf } from "./discount.js";
import type { Db, Tables } from "./tables.js";

type Redemption = Tables["redemptions"];

export const noBuyer = { customerId: null, emailHash: null };

/** False if the order already has a redemption. Waits for one that is being made. */
export async function insertRedemption(db: Db, redemption: Insertable<Redemption>) {
  const { numInsertedOrUpdatedRows } = await db
    .insertInto("redemptions")
    .values(redemption)
    .onConflict((conflict) => conflict.doNothing())
    .executeTakeFirstOrThrow();
  return numInsertedOrUpdatedRows === 1n;
}

export function lockRedemption(db: Db, orderId: string) {
  return db
    .selectFrom("redemptions")
    .select(["released", "discountId"])
    .where("orderId", "=", orderId)
    .forUpdate()
    .executeTakeFirstOrThrow();
}

export async function updateRedemption(db: Db, orderId: string, changes: Updateable<Redemption>) {
  await db.updateTable("redemptions").set(changes).where("orderId", "=", orderId).execute();
}

/** A use that was given back has no buyer, so it does not count. */
export async function countUses(db: Db, discountId: string, buyer: Buyer): Promise<number> {
  const { uses } = await db
    .selectFrom("redemptions")
    .select(({ fn }) => fn.countAll<bigint>().as("uses"))
    .where("discountId", "=", discountId)
    .where((is) =>
      is.or([
        is("customerId", "=", buyer.customerId ?? null),
        is("emailHash", "=", emailHashOf(discountId, buyer)),
      ]),
    )
    .executeTakeFirstOrThrow();
  return Number(uses);
}

export function listUses(db: Db, customerId: string) {
  return db
    .selectFrom("redemptions")
    .select(["orderId", "code", "at"])
    .where("customerId", "=", customerId)
    .orderBy("at")
    .$narrowType<{ code: NotNull }>()
    .execute();
}

export async function forgetCustomer(db: Db, id: string): Promise<void> {
  await db.updateTable("redemptions").set(noBuyer).where("customerId", "=", id).execute();
}
