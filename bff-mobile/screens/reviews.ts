import { degradedIn } from "#platform/bff/degraded";
import { pagingOf } from "#platform/bff/paging";
import { ReviewsDocument } from "../operations.generated.js";
import type { QueryResolvers } from "../types.generated.js";

export const reviews: QueryResolvers["reviews"] = async (_root, args, { gateway, call }, info) => {
  const answer = await gateway.query(ReviewsDocument, { ...args, ...pagingOf(args, info) }, call);
  const product = answer.require("product");
  return product && { ...product.reviews, degraded: degradedIn(answer) };
};
