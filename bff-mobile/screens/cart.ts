import { degradedIn, type Section } from "#platform/bff/degraded";
import {
  type CardFragment,
  CartDocument,
  MyCartDocument,
  type WholeCartFragment,
} from "../operations.generated.js";
import type { QueryResolvers } from "../types.generated.js";
import { toCard } from "./product-card.js";

export const cart: QueryResolvers["cart"] = async (_root, { id, currency }, { gateway, call }) => {
  const answer = await (typeof id === "string"
    ? gateway.query(CartDocument, { id, currency }, call)
    : gateway.query(MyCartDocument, { currency }, call));
  const found = answer.require("cart");
  return found && toCartScreen(found, degradedIn(answer));
};

type Cart = WholeCartFragment & { recommendations?: CardFragment[] | null };

export function toCartScreen(cart: Cart, degraded: Section[]) {
  return {
    ...cart,
    lines: cart.lines.map(toLine),
    discount: cart.totals?.discount.amount,
    total: cart.totals?.total.amount,
    recommendations: cart.recommendations?.map(toCard),
    degraded,
  };
}

function toLine({ variantId, quantity, total, variant }: WholeCartFragment["lines"][number]) {
  const images = variant?.product.images ?? [];
  return {
    variantId,
    quantity,
    productId: variant?.product.id,
    title: variant?.product.title,
    variantTitle: variant?.title,
    total: total?.amount,
    inStock: variant?.stock?.inStock,
    picture: variant?.image ?? images[0],
    images,
  };
}
