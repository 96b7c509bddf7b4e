import type { Context } from "./context.js";
import { subtractUnits, type Units } from "./lines.js";
import { endMergedRound, findMerge } from "./merge-store.js";
import { type Cart, lockCart, saveCart } from "./store.js";
import type { Db } from "./tables.js";

interface Purchase {
  cartId: string;
  round: number;
  lines: Units[];
}

export function completeCart({ database, lifeSeconds }: Context, purchase: Purchase) {
  return database.transaction(async ({ sql }) => {
    const cart = await lockCart(sql, purchase.cartId);
    const next = cart ? endRound(cart, purchase) : await endRoundInSuccessor(sql, purchase);
    if (next) {
      const lines = subtractUnits(next.lines, purchase.lines);
      await saveCart(sql, { ...next, lines }, lifeSeconds);
    }
  });
}

function endRound(cart: Cart, { round }: Purchase): Cart | undefined {
  return cart.round === round ? { ...cart, discountCode: null, round: round + 1 } : undefined;
}

/**
 * A guest who signs in while paying must not find the goods in their saved cart afterwards. That
 * cart keeps its round, which may have a checkout of its own.
 */
async function endRoundInSuccessor(db: Db, { cartId, round }: Purchase): Promise<Cart | undefined> {
  const merge = await findMerge(db, cartId);
  const cart = merge && (await lockCart(db, merge.cartId));
  if (!cart || !(await endMergedRound(db, cartId, round))) {
    return undefined;
  }
  return cart.discountCode === merge.guestDiscountCode ? { ...cart, discountCode: null } : cart;
}
