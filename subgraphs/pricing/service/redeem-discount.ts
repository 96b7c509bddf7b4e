import type { Database } from "#platform/db/database";
import { isErased } from "#platform/db/erasures";
import { refuse } from "#platform/rpc/refusal";
import { availabilityOf } from "./check-discount.js";
import { type Buyer, emailHashOf } from "./discount.js";
import { addToTimesUsed, lockDiscount } from "./discount-store.js";
import { insertRedemption, lockRedemption, noBuyer, updateRedemption } from "./redemption-store.js";
import type { Db, Tables } from "./tables.js";

interface Use {
  orderId: string;
  discountId: string;
  buyer: Buyer;
}

/** Everyone locks the customer, then the redemption, then the discount, so nothing deadlocks. */
export function redeemDiscount(database: Database<Tables>, use: Use): Promise<void> {
  const { orderId, discountId, buyer } = use;
  return database.transaction(async ({ sql }) => {
    const isForgotten = buyer.customerId && (await isErased(sql, buyer.customerId));
    if (!(await insertRedemption(sql, { orderId, discountId, released: false }))) {
      return checkRepeat(sql, use);
    }
    const locked = await lockDiscount(sql, discountId);
    const { discount, problem } = await availabilityOf(sql, locked, buyer);
    if (!discount) {
      throw refuse("DISCOUNT_UNAVAILABLE", ["discountId"], problem);
    }
    const link = { customerId: buyer.customerId, emailHash: emailHashOf(discountId, buyer) };
    await updateRedemption(sql, orderId, {
      code: discount.code,
      ...(isForgotten ? noBuyer : link),
    });
    await addToTimesUsed(sql, discountId, 1);
  });
}

/** A release can overtake the redemption that it undoes, so it leaves a row for that to run into. */
export function releaseDiscount(database: Database<Tables>, orderId: string): Promise<void> {
  return database.transaction(async ({ sql }) => {
    if (await insertRedemption(sql, { orderId, released: true })) {
      return;
    }
    const { released, discountId } = await lockRedemption(sql, orderId);
    if (!released && discountId !== null) {
      await updateRedemption(sql, orderId, { released: true, ...noBuyer });
      await addToTimesUsed(sql, discountId, -1);
    }
  });
}

async function checkRepeat(db: Db, { orderId, discountId }: Use): Promise<void> {
  const earlier = await lockRedemption(db, orderId);
  if (earlier.released) {
    throw refuse("DISCOUNT_UNAVAILABLE", ["orderId"], "This order has given up its discount.");
  }
  if (earlier.discountId !== discountId) {
    throw refuse("CONFLICT", ["discountId"], "This order has used another discount.");
  }
}
