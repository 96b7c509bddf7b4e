import type { Principal } from "#platform/auth/principal";
import { reusedKey } from "#platform/idempotency/keyed-request";
import { usableCart } from "./access.js";
import type { Context } from "./context.js";
import { findEdit, insertEdit } from "./replay-store.js";
import { type Cart, type CartChange, deleteCartRow, lockCart, saveCart } from "./store.js";
import type { Db } from "./tables.js";

export interface Edit {
  cartId: string;
  principal: Principal;
  idempotencyKey?: string;
  /** What was asked for, to tell a replay from another use of its key. */
  request?: string;
}

/** Works the change out under the cart's lock, so that changes made at once all count. */
export function editCart(
  { database, lifeSeconds }: Context,
  edit: Edit,
  change: (cart: Cart) => CartChange,
): Promise<Cart> {
  const { cartId, principal, idempotencyKey, request = "" } = edit;
  return database.transaction(async ({ sql }) => {
    const cart = usableCart(principal, await lockCart(sql, cartId));
    if (await isRepeatedEdit(sql, edit)) {
      return cart;
    }
    if (idempotencyKey !== undefined) {
      await insertEdit(sql, { cartId, idempotencyKey, request });
    }
    return saveCart(sql, { ...cart, ...change(cart) }, lifeSeconds);
  });
}

export async function isRepeatedEdit(db: Db, edit: Edit): Promise<boolean> {
  const { cartId, idempotencyKey, request = "" } = edit;
  const earlier = idempotencyKey ? await findEdit(db, cartId, idempotencyKey) : undefined;
  if (earlier && earlier.request !== request) {
    throw reusedKey();
  }
  return earlier !== undefined;
}

export function deleteCart({ database }: Context, id: string, principal: Principal): Promise<Cart> {
  return database.transaction(async ({ sql }) => {
    const cart = usableCart(principal, await lockCart(sql, id), "id");
    await deleteCartRow(sql, id);
    return cart;
  });
}
