import type { Principal } from "#platform/auth/principal";
import { customerIdOf, lockLivingCustomer, usableCart } from "./access.js";
import type { Context } from "./context.js";
import {
  type Cart,
  type CartChange,
  deleteCartRow,
  insertCart,
  lockCart,
  saveCart,
} from "./store.js";

interface CartRequest {
  cartId: string;
  principal: Principal;
}

export function createCart(
  { database, lifeSeconds }: Context,
  { currency, principal }: { currency: string; principal: Principal },
): Promise<Cart> {
  const customerId = customerIdOf(principal);
  return database.transaction(async ({ sql }) => {
    if (customerId !== undefined) {
      await lockLivingCustomer(sql, customerId);
    }
    return insertCart(sql, { customerId, currency }, lifeSeconds);
  });
}

/** Works the change out under the cart's lock, so that changes made at once all count. */
export function editCart(
  { database, lifeSeconds }: Context,
  { cartId, principal }: CartRequest,
  change: (cart: Cart) => CartChange,
): Promise<Cart> {
  return database.transaction(async ({ sql }) => {
    const cart = usableCart(principal, await lockCart(sql, cartId));
    return saveCart(sql, { ...cart, ...change(cart) }, lifeSeconds);
  });
}

export function deleteCart(
  { database }: Context,
  { cartId, principal }: CartRequest,
): Promise<Cart> {
  return database.transaction(async ({ sql }) => {
    const cart = usableCart(principal, await lockCart(sql, cartId));
    await deleteCartRow(sql, cartId);
    return cart;
  });
}
