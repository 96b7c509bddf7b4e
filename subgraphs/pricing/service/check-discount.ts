import type { Kysely } from "kysely";
import { refuse } from "#platform/rpc/refusal";
import {
  type Buyer,
  currencyProblem,
  type Discount,
  isLive,
  limitProblem,
  notValid,
} from "./discount.js";
import { findDiscountByCode } from "./discount-store.js";
import { countUses } from "./redemption-store.js";
import type { Tables } from "./tables.js";

type Db = Kysely<Tables>;

export type Availability =
  { discount: Discount; problem?: undefined } | { discount?: undefined; problem: string };

export async function checkDiscountCode(
  db: Db,
  request: { code: string; currency: string; buyer: Buyer },
): Promise<Discount> {
  const { discount, problem } = await availabilityOfCode(db, request.code, request.buyer);
  if (!discount) {
    throw refuse("DISCOUNT_UNAVAILABLE", ["code"], problem);
  }
  const wrongCurrency = currencyProblem(discount, request.currency);
  if (wrongCurrency) {
    throw refuse("DISCOUNT_UNAVAILABLE", ["code"], wrongCurrency);
  }
  return discount;
}

export async function availabilityOfCode(db: Db, code: string, buyer: Buyer) {
  return availabilityOf(db, await findDiscountByCode(db, code), buyer);
}

/** Whether this buyer can use a discount now, whatever is in the cart. */
export async function availabilityOf(
  db: Db,
  discount: Discount | undefined,
  buyer: Buyer,
): Promise<Availability> {
  if (!discount || !isLive(discount, new Date())) {
    return { problem: notValid };
  }
  const uses = discount.perCustomerLimit === null ? 0 : await countUses(db, discount.id, buyer);
  const problem = limitProblem(discount, uses);
  return problem ? { problem } : { discount };
}
