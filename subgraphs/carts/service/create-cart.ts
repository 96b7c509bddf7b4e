import { createHash } from "node:crypto";
import { z } from "zod";
import type { Principal } from "#platform/auth/principal";
import { reusedKey } from "#platform/idempotency/keyed-request";
import { refuse } from "#platform/rpc/refusal";
import { customerIdOf, lockLivingCustomer, mayUse } from "./access.js";
import type { Context } from "./context.js";
import { wasMerged } from "./merge-store.js";
import { type Cart, findCreatedCart, insertCart } from "./store.js";
import type { Db } from "./tables.js";

const error = "Use a random UUID (version 4): whoever has this key can open the cart.";

/** One random UUID in 10^11 has fewer. A counter that is padded to look like one does. */
const fewestDigits = 6;

/** A guest has nothing but the key to show that a cart is theirs, so it must be hard to guess. */
export const creationKeyInput = z
  .string()
  .toLowerCase()
  .refine((key) => z.uuidv4().safeParse(key).success && digitsIn(key) >= fewestDigits, { error });

export function createCart(
  { database, lifeSeconds }: Context,
  { currency, idempotencyKey }: { currency: string; idempotencyKey?: string },
  principal: Principal,
): Promise<Cart> {
  const customerId = customerIdOf(principal);
  const creationKey = idempotencyKey && createHash("sha256").update(idempotencyKey).digest("hex");

  async function create(sql: Db): Promise<Cart> {
    if (customerId !== undefined) {
      await lockLivingCustomer(sql, customerId);
    }
    const made = await insertCart(sql, { customerId, currency, creationKey }, lifeSeconds);
    const cart = made ?? (creationKey ? await findCreatedCart(sql, creationKey) : undefined);
    // The insert has waited for any merge of this key's cart, and the refusal undoes it.
    if (!cart || !mayUse(principal, cart) || (creationKey && (await wasMerged(sql, creationKey)))) {
      const message = "The cart that this key made has expired, or belongs to an account.";
      throw refuse("CONFLICT", ["idempotencyKey"], message);
    }
    if (cart.currency !== currency) {
      throw reusedKey();
    }
    return cart;
  }

  const isOneStatement = customerId === undefined && creationKey === undefined;
  return isOneStatement ? create(database.sql) : database.transaction(({ sql }) => create(sql));
}

function digitsIn(uuid: string): number {
  return new Set(uuid.replaceAll("-", "")).size;
}
