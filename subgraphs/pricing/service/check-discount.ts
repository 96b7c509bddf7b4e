import { clientAddressOf, limitGuesses } from "#platform/limits/attempts";
import type { Call } from "#platform/rpc/call";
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
import type { Db } from "./tables.js";

export type Availability =
  { discount: Discount; problem?: undefined } | { discount?: undefined; problem: string };

export async function checkDiscountCode(
  db: Db,
  request: { code: string; currency: string; buyer: Buyer },
  call: Call,
): Promise<Discount> {
  const live = await guessCode(db, request.code, call);
  const { discount, problem } = await availabilityOf(db, live, request.buyer);
  if (!discount) {
    throw refuse("DISCOUNT_UNAVAILABLE", ["code"], problem);
  }
  const wrongCurrency = currencyProblem(discount, request.currency);
  if (wrongCurrency) {
    throw refuse("DISCOUNT_UNAVAILABLE", ["code"], wrongCurrency);
  }
  return discount;
}

/** A code that is real but used up is no guess, or a sale that sold out would lock shoppers out. */
function guessCode(db: Db, code: string, call: Call): Promise<Discount | undefined> {
  const subject = clientAddressOf(call);
  const limit = { what: "wrong discount codes", subject, most: 20, windowSeconds: 600 };
  return limitGuesses(db, [limit], async () => {
    const discount = await findDiscountByCode(db, code);
    return discount && isLive(discount, new Date()) ? discount : undefined;
  });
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
