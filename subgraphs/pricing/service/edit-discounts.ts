import { brokenUniqueConstraint } from "#platform/db/errors";
import { existing } from "#platform/rpc/not-found";
import { refuse } from "#platform/rpc/refusal";
import type { Discount, DiscountTerms } from "./discount.js";
import { insertDiscount, removeDiscount, replaceTerms } from "./discount-store.js";
import type { Db } from "./tables.js";

export function createDiscount(db: Db, terms: DiscountTerms): Promise<Discount> {
  return insertDiscount(db, terms).catch(refuseTakenCode);
}

export async function updateDiscount(db: Db, id: string, terms: DiscountTerms): Promise<Discount> {
  return existing(await replaceTerms(db, id, terms).catch(refuseTakenCode), "discount");
}

export async function deleteDiscount(db: Db, id: string): Promise<Discount> {
  return existing(await removeDiscount(db, id), "discount");
}

function refuseTakenCode(error: unknown): never {
  if (brokenUniqueConstraint(error) === "discounts_code_key") {
    throw refuse("TAKEN", ["discount", "code"], "Another discount has this code.");
  }
  throw error;
}
