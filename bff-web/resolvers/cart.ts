import { degradedIn } from "#platform/bff/degraded";
import type { Answer } from "#platform/graphql/gateway-client";
import { createCart, noCart, saysCartIsGone, withCart } from "../implicit-cart.js";
import type { Context } from "../models.js";
import {
  AddToCartDocument,
  ApplyDiscountCodeDocument,
  CartPageDocument,
  type CartPayloadFragment,
  RemoveCartLineDocument,
  RemoveDiscountCodeDocument,
  SetCartLineQuantityDocument,
  type UserErrorFragment,
} from "../operations.generated.js";
import type { Resolvers } from "../types.generated.js";
import { toPayload } from "./payload.js";

type Change = (cartId: string) => Promise<Answer<{ payload: CartPayloadFragment | null }>>;

export const cartResolvers: Resolvers = {
  Query: {
    async cartPage(_root, args, context) {
      const answer = await withCart(
        context,
        (cartId) => context.shop.asVisitor.query(CartPageDocument, { ...args, cartId }),
        ({ require }) => !require("cart"),
      );
      if (!answer) {
        return { recommendations: [], degraded: [] };
      }
      const { cart } = answer.data;
      return { cart, recommendations: cart?.recommendations, degraded: degradedIn(answer) };
    },
  },
  Mutation: {
    addToCart(_root, { currency, ...args }, context) {
      context.session.requireWritable();
      const add: Change = (cartId) =>
        context.shop.asVisitor.mutate(AddToCartDocument, { ...args, cartId });
      return changeOrCreate(context, add, currency);
    },
    applyDiscountCode(_root, args, context) {
      const apply: Change = (cartId) =>
        context.shop.asVisitor.mutate(ApplyDiscountCodeDocument, { ...args, cartId });
      return change(context, apply, [noCart]);
    },
    setCartLineQuantity(_root, args, context) {
      const set: Change = (cartId) =>
        context.shop.asVisitor.mutate(SetCartLineQuantityDocument, { ...args, cartId });
      return change(context, set, [{ ...noCart, field: ["lineId"] }]);
    },
    removeCartLine: (_root, args, context) =>
      change(context, (cartId) =>
        context.shop.asVisitor.mutate(RemoveCartLineDocument, { ...args, cartId }),
      ),
    removeDiscountCode: (_root, _args, context) =>
      change(context, (cartId) =>
        context.shop.asVisitor.mutate(RemoveDiscountCodeDocument, { cartId }),
      ),
  },
  CartLine: {
    item: ({ variant }) => variant && { ...variant, ...variant.product, variantId: variant.id },
  },
};

async function change(context: Context, send: Change, withoutCart: UserErrorFragment[] = []) {
  const answer = await changeExisting(context, send);
  return answer ? toPayload(answer) : { degraded: [], userErrors: withoutCart };
}

async function changeOrCreate(context: Context, send: Change, currency?: string | null) {
  const answer = await changeExisting(context, send);
  if (answer) {
    return toPayload(answer);
  }
  const { cartId, userErrors } = await createCart(context, currency);
  return cartId ? toPayload(await send(cartId)) : { degraded: [], userErrors };
}

function changeExisting(context: Context, send: Change) {
  return withCart(context, send, ({ data }) => saysCartIsGone(data.payload));
}
