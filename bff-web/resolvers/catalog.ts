import type { GraphQLResolveInfo } from "graphql";
import { degradedIn } from "#platform/bff/degraded";
import { type Paging, pagesFrom, pagingOf, pagingWithin } from "#platform/bff/paging";
import { isSelected } from "#platform/graphql/selection";
import type { Context } from "../models.js";
import {
  CollectionsDocument,
  HomePageDocument,
  ListingPageDocument,
  ProductPageDocument,
} from "../operations.generated.js";
import type { QueryProductPageArgs, Resolvers } from "../types.generated.js";

export const catalogResolvers: Resolvers = {
  Query: {
    collections: async (_root, _args, { shop }) =>
      (await shop.asAnyone.query(CollectionsDocument, {})).require("collections")?.nodes,
    async homePage(_root, args, { shop }) {
      const answer = await shop.asAnyone.query(HomePageDocument, args);
      return {
        collections: answer.require("collections")?.nodes ?? [],
        bestSellers: answer.data.bestSellers,
        newArrivals: answer.require("products")?.nodes ?? [],
        degraded: degradedIn(answer),
      };
    },
    async listingPage(_root, args, { shop }, info) {
      const { collection: handle, currency } = args.filter ?? {};
      const hasCollection = typeof handle === "string";
      const withFacets = isSelected(info, "facets");
      const variables = {
        ...args,
        ...pagingOf(args, info),
        currency,
        collection: handle,
        hasCollection,
        withFacets,
      };
      const answer = await shop.asAnyone.query(ListingPageDocument, variables);
      const products = answer.require("products");
      const collection = answer.require("collection");
      if (!products || collection === null) {
        return null;
      }
      return {
        ...products,
        collection,
        collections: answer.require("collections")?.nodes ?? [],
        degraded: degradedIn(answer),
      };
    },
    productPage: (_root, args, context, info) => readProductPage(args, context, info),
  },
  ProductPage: {
    reviews: (page, args, _context, info) => page.reviewsAt(pagingOf(args, info)),
  },
  ProductCard: {
    image: ({ images }) => images[0],
    price: ({ priceRange }) => priceRange?.min,
    priceVaries: ({ priceRange }) => priceRange?.min.amount !== priceRange?.max.amount,
    compareAtPrice: ({ priceRange, variants }) =>
      variants.find(({ price }) => price?.amount === priceRange?.min.amount)?.compareAtPrice,
    inStock: ({ variants }) =>
      variants.every(({ stock }) => stock) ? variants.some(({ stock }) => stock?.inStock) : null,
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
