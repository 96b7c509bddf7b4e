import type { TypedDocumentNode } from "@graphql-typed-document-node/core";
import { degradedIn } from "#platform/bff/degraded";
import type { Context } from "../models.js";
import {
  AddToCartDocument,
  ApplyDiscountCodeDocument,
  type CartOutcomeFragment,
  CreateCartDocument,
  MergeCartDocument,
  RemoveDiscountCodeDocument,
  SetCartVariantQuantityDocument,
} from "../operations.generated.js";
import { toCartScreen } from "../screens/cart.js";
import type { MutationResolvers } from "../types.generated.js";
import { toPayload } from "./payload.js";

export const cartMutations = {
  createCart: (_root, args, context) => changeCart(CreateCartDocument, args, context),
  mergeCart: (_root, args, context) => changeCart(MergeCartDocument, args, context),
  addToCart: (_root, args, context) => changeCart(AddToCartDocument, args, context),
  setCartVariantQuantity: (_root, args, context) =>
    changeCart(SetCartVariantQuantityDocument, args, context),
  removeFromCart: (_root, args, context) =>
    changeCart(SetCartVariantQuantityDocument, { ...args, quantity: 0 }, context),
  applyDiscountCode: (_root, args, context) => changeCart(ApplyDiscountCodeDocument, args, context),
  removeDiscountCode: (_root, args, context) =>
    changeCart(RemoveDiscountCodeDocument, args, context),
} satisfies MutationResolvers;

async function changeCart<Variables extends Record<string, unknown>>(
  document: TypedDocumentNode<{ payload: CartOutcomeFragment | null }, Variables>,
  args: NoInfer<Variables> & { idempotencyKey: string },
  { gateway, call }: Context,
) {
  const answer = await gateway.mutate(document, args, call);
  const payload = toPayload(answer.data.payload, args);
  const degraded = degradedIn(answer);
  return payload && { ...payload, cart: payload.cart && toCartScreen(payload.cart, degraded) };
}
