import { degradedIn } from "#platform/bff/degraded";
import { pagingOf } from "#platform/bff/paging";
import { isSelected } from "#platform/graphql/selection";
import {
  CollectionsDocument,
  HomePageDocument,
  ListingPageDocument,
} from "../operations.generated.js";
import type { Resolvers } from "../types.generated.js";

export const listingResolvers: Resolvers = {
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
