import { reusedKey } from "#platform/idempotency/keyed-request";
import type { VerifiedCall } from "#platform/rpc/method";
import { notFound } from "#platform/rpc/not-found";
import { refuse } from "#platform/rpc/refusal";
import { newId } from "#platform/validation/ids";
import type { Variant } from "#proto/catalog/v1/catalog_pb";
import { usableCart } from "./access.js";
import type { Context } from "./context.js";
import { addLine, type Units } from "./lines.js";
import { findAddition, insertAddition } from "./replay-store.js";
import { type Cart, findCart, lockCart, replaceLines, saveCart } from "./store.js";
import type { Db } from "./tables.js";

interface Addition extends Units {
  cartId: string;
  idempotencyKey?: string;
}

export async function addToCart(
  { database, catalog, lifeSeconds }: Context,
  addition: Addition,
  call: VerifiedCall,
): Promise<Cart> {
  const { cartId, variantId, quantity, idempotencyKey } = addition;
  const seen = usableCart(call.principal, await findCart(database.sql, cartId));
  // A replay succeeds even if the variant has gone since, or the catalog is down.
  if (!(await isReplay(database.sql, addition))) {
    const { variants } = await catalog.batchGetVariants({ ids: [variantId] }, call);
    checkOnSale(variants[0], seen.currency);
  }
  const line = { id: newId("cartline"), variantId, quantity };
  // With no key to store, one statement is enough, unless the cart has changed meanwhile.
  if (idempotencyKey === undefined) {
    const lines = addLine(seen.lines, line);
    const saved = await replaceLines(database.sql, seen, { lines, lifeSeconds });
    if (saved) {
      return saved;
    }
  }
  return database.transaction(async ({ sql }) => {
    const cart = usableCart(call.principal, await lockCart(sql, cartId));
    if (await isReplay(sql, addition)) {
      return cart;
    }
    const lines = addLine(cart.lines, line);
    if (idempotencyKey !== undefined) {
      await insertAddition(sql, { cartId, idempotencyKey, variantId, quantity });
    }
    return saveCart(sql, { ...cart, lines }, lifeSeconds);
  });
}

async function isReplay(db: Db, addition: Addition): Promise<boolean> {
  const { cartId, variantId, quantity, idempotencyKey } = addition;
  const earlier = idempotencyKey ? await findAddition(db, cartId, idempotencyKey) : undefined;
  if (earlier && (earlier.variantId !== variantId || earlier.quantity !== quantity)) {
    throw reusedKey();
  }
  return earlier !== undefined;
}

function checkOnSale(variant: Variant | undefined, currency: string): void {
  if (!variant?.published) {
    throw notFound("variant", ["variantId"]);
  }
  if (!variant.prices.some((price) => price.currency === currency)) {
    throw refuse("INVALID", ["variantId"], `This item is not sold in ${currency}.`);
  }
}
