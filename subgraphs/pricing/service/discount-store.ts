import { sql } from "kysely";
import type { PageRequest } from "#platform/db/page";
import { newId } from "#platform/validation/ids";
import { codeKeyOf, type Discount, type DiscountTerms } from "./discount.js";
import type { Db } from "./tables.js";

type Found = Promise<Discount | undefined>;

export function findDiscount(db: Db, id: string): Found {
  return db.selectFrom("discounts").selectAll().where("id", "=", id).executeTakeFirst();
}

export function findDiscountByCode(db: Db, code: string): Found {
  return db
    .selectFrom("discounts")
    .selectAll()
    .where("codeKey", "=", codeKeyOf(code))
    .executeTakeFirst();
}

export function lockDiscount(db: Db, id: string): Found {
  return db.selectFrom("discounts").selectAll().where("id", "=", id).forUpdate().executeTakeFirst();
}

export function listDiscounts(db: Db, page: PageRequest & { search?: string }) {
  let query = db.selectFrom("discounts").selectAll();
  if (page.after !== undefined) {
    query = query.where("id", "<", page.after);
  }
  if (page.search !== undefined) {
    query = query.where(sql<number>`strpos(code_key, ${codeKeyOf(page.search)})`, ">", 0);
  }
  return query
    .orderBy("id", "desc")
    .limit(page.first + 1)
    .execute();
}

export function insertDiscount(db: Db, terms: DiscountTerms): Promise<Discount> {
  return db
    .insertInto("discounts")
    .values({ ...terms, id: newId("discount"), codeKey: codeKeyOf(terms.code) })
    .returningAll()
    .executeTakeFirstOrThrow();
}

export function replaceTerms(db: Db, id: string, terms: DiscountTerms): Found {
  const limitsChangedAt = sql<Date>`
    case
      when usage_limit is not distinct from ${terms.usageLimit}
        and per_customer_limit is not distinct from ${terms.perCustomerLimit}
      then limits_changed_at
      else clock_timestamp()
    end
  `;
  return db
    .updateTable("discounts")
    .set({ ...terms, codeKey: codeKeyOf(terms.code), limitsChangedAt })
    .where("id", "=", id)
    .returningAll()
    .executeTakeFirst();
}

export function removeDiscount(db: Db, id: string): Found {
  return db.deleteFrom("discounts").where("id", "=", id).returningAll().executeTakeFirst();
}

export async function addToTimesUsed(db: Db, id: string, change: 1 | -1): Promise<void> {
  await db
    .updateTable("discounts")
    .set((column) => ({ timesUsed: column("timesUsed", "+", change) }))
    .where("id", "=", id)
    .execute();
}
