import type { Context } from "./models.js";
import {
  CreateCartDocument,
  MergeCartDocument,
  SavedCartDocument,
  type UserErrorFragment,
} from "./operations.generated.js";

export const noCart: UserErrorFragment = {
  code: "NOT_FOUND",
  field: null,
  message: "The cart is empty.",
};

/**
 * Runs `use` on the session's cart. If that is gone, a customer's saved cart is tried, which
 * another device may have made. Gives undefined if there is neither.
 */
export async function withCart<Result>(
  context: Context,
  use: (cartId: string) => Promise<Result>,
  isGone: (result: Result) => boolean,
): Promise<Result | undefined> {
  for (const find of [findKeptCart, findSavedCart]) {
    const cartId = await find(context);
    const result = cartId === undefined ? undefined : await use(cartId);
    if (result !== undefined && !isGone(result)) {
      return result;
    }
  }
  return undefined;
}

/** Makes the cart that the session uses from now on. */
export async function createCart({ shop, session }: Context, currency: string | null | undefined) {
  const { createCart } = (await shop.asVisitor.mutate(CreateCartDocument, { currency })).data;
  const cartId = createCart?.cart?.id;
  if (cartId) {
    session.update({ cart: { id: cartId, isGuest: !session.isCustomer } });
  }
  return { cartId, userErrors: createCart?.userErrors ?? [] };
}

export function saysCartIsGone(payload: { userErrors: UserErrorFragment[] } | null): boolean {
  const errors = payload?.userErrors ?? [];
  return errors.some(({ code, field }) => code === "NOT_FOUND" && field?.at(-1) === "cartId");
}

/** Finishes a merge that did not happen at sign-in. */
async function findKeptCart({ shop, session }: Context): Promise<string | undefined> {
  const { cart } = session.state;
  if (cart?.isGuest && session.isCustomer) {
    const { data } = await shop.asVisitor.mutate(MergeCartDocument, { guestCartId: cart.id });
    const id = data.mergeCart?.cart?.id;
    session.update({ cart: id ? { id, isGuest: false } : undefined });
  }
  return session.state.cart?.id;
}

async function findSavedCart({ shop, session }: Context): Promise<string | undefined> {
  if (!session.isCustomer) {
    return undefined;
  }
  const id = (await shop.asVisitor.query(SavedCartDocument, {})).require("myCart")?.id;
  if (id) {
    session.update({ cart: { id, isGuest: false } });
  }
  return id;
}
