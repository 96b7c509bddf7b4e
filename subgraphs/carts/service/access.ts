import { Code, ConnectError } from "@connectrpc/connect";
import type { Kysely } from "kysely";
import type { Principal } from "#platform/auth/principal";
import { refuse } from "#platform/rpc/refusal";
import { lockCustomer } from "./customer-store.js";
import type { Cart } from "./store.js";
import type { Tables } from "./tables.js";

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
    throw refuse("NOT_FOUND", [field], "There is no such cart. It may have expired.");
  }
  return cart;
}

/** Comes before giving a customer a cart: their token can outlive the erasure of their account. */
export async function lockLivingCustomer(db: Kysely<Tables>, customerId: string): Promise<void> {
  const { erased } = await lockCustomer(db, customerId);
  if (erased) {
    throw new ConnectError("This account has been erased.", Code.Unauthenticated);
  }
}
