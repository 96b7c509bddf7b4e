import type { GraphQLResolveInfo } from "graphql";
import { degradedIn } from "#platform/bff/degraded";
import { type Paging, pagesFrom, pagingOf, pagingWithin } from "#platform/bff/paging";
import type { Context } from "../models.js";
import { ProductPageDocument } from "../operations.generated.js";
import type { QueryProductPageArgs, Resolvers } from "../types.generated.js";

export const productResolvers: Resolvers = {
  Query: {
    productPage: (_root, args, context, info) => readProductPage(args, context, info),
  },
  ProductPage: {
    reviews: (page, args, _context, info) => page.reviewsAt(pagingOf(args, info)),
  },
};

export async function readProductPage(
  args: QueryProductPageArgs,
  { session, shop }: Context,
  info: GraphQLResolveInfo,
) {
  // Only a customer's own review needs their token, and the page can do without that.
  const isCustomer = session.isCustomer && !session.isLapsed;
  const access = isCustomer ? shop.asVisitor : shop.asAnyone;
  const read = (paging: Paging) =>
    access.query(ProductPageDocument, { ...args, ...paging, isCustomer });
  const paging = pagingWithin(info, "reviews");
  const answer = await read(paging);
  const product = answer.require("product");
  if (!product) {
    return null;
  }
  const { rating, myReview, recommendations } = product;
  const reviewsAt = pagesFrom(
    { paging, page: product.reviews },
    async (other) => (await read(other)).require("product")?.reviews,
  );
  return { product, rating, myReview, recommendations, reviewsAt, degraded: degradedIn(answer) };
}
