import { Code, ConnectError } from "@connectrpc/connect";
import type { Principal } from "#platform/auth/principal";
import { isErased } from "#platform/db/erasures";
import { notFound } from "#platform/rpc/not-found";
import type { Cart } from "./store.js";
import type { Db } from "./tables.js";

/** Staff and order tokens count as guests. */
export function customerIdOf(principal: Principal): string | undefined {
  return principal.role === "customer" ? principal.id : undefined;
}

export function mayUse(principal: Principal, { customerId }: Cart): boolean {
  const isOwn = customerId === customerIdOf(principal);
  return customerId === null || isOwn || principal.role === "service";
}

/** Someone else's cart is refused in the same words as one that does not exist. */
export function usableCart(principal: Principal, cart: Cart | undefined, field = "cartId"): Cart {
  if (!cart || !mayUse(principal, cart)) {
    throw notFound("cart", [field]);
  }
  return cart;
}

/** Taken before any cart's lock, so that a customer's merges, new carts and erasure take turns. */
export async function lockLivingCustomer(db: Db, customerId: string): Promise<void> {
  if (await isErased(db, customerId)) {
    throw new ConnectError("This account has been erased.", Code.Unauthenticated);
  }
}
