import type { Principal } from "#platform/auth/principal";
import { lockLivingCustomer, usableCart } from "./access.js";
import type { Context } from "./context.js";
import { mergeLines } from "./lines.js";
import { findMerge, insertMerge } from "./merge-store.js";
import { type Cart, deleteCartRow, findCart, lockCart, lockSavedCart, saveCart } from "./store.js";
import type { Db } from "./tables.js";

export function mergeCart(
  { database, lifeSeconds }: Context,
  guestCartId: string,
  customer: Extract<Principal, { role: "customer" }>,
): Promise<Cart> {
  return database.transaction(async ({ sql }) => {
    await lockLivingCustomer(sql, customer.id);
    const found = (await lockCart(sql, guestCartId)) ?? (await findSuccessor(sql, guestCartId));
    const cart = usableCart(customer, found, "guestCartId");
    if (cart.customerId === customer.id) {
      return cart;
    }
    const saved = await lockSavedCart(sql, customer.id, cart.currency);
    const lines = saved && mergeLines(saved.lines, cart.lines);
    if (!saved || !lines) {
      return saveCart(sql, { ...cart, customerId: customer.id }, lifeSeconds);
    }
    await deleteCartRow(sql, cart.id);
    await insertMerge(sql, cart, saved.id);
    const discountCode = cart.discountCode ?? saved.discountCode;
    return saveCart(sql, { ...saved, lines, discountCode }, lifeSeconds);
  });
}

async function findSuccessor(db: Db, guestCartId: string): Promise<Cart | undefined> {
  const merge = await findMerge(db, guestCartId);
  return merge && findCart(db, merge.cartId);
}
