import { ReviewsDocument } from "../operations.generated.js";
import type { QueryResolvers } from "../types.generated.js";
import { degradedFields, nextCursor } from "./sections.js";

export const reviews: QueryResolvers["reviews"] = async (_root, args, { gateway, call }) => {
  const answer = await gateway.query(ReviewsDocument, args, call);
  const product = answer.require("product");
  if (!product) {
    return null;
  }
  return {
    items: product.reviews?.nodes,
    next: product.reviews && nextCursor(product.reviews.pageInfo),
    degraded: degradedFields(answer.unavailable, { items: "product.reviews" }),
  };
};
