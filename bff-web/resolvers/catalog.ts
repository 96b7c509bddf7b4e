import { isSelected } from "#platform/graphql/selection";
import { degradedIn } from "../degraded.js";
import {
  CollectionsDocument,
  HomePageDocument,
  ListingPageDocument,
  ProductPageDocument,
} from "../operations.generated.js";
import type { Resolvers } from "../types.generated.js";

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
      const variables = { ...args, currency, collection: handle, hasCollection, withFacets };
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
        products: products.nodes,
        degraded: degradedIn(answer),
      };
    },
    async productPage(_root, args, { session, shop }) {
      // Only a customer's own review needs their token, and the page can do without that.
      const isCustomer = session.isCustomer && !session.isLapsed;
      const access = isCustomer ? shop.asVisitor : shop.asAnyone;
      const answer = await access.query(ProductPageDocument, { ...args, isCustomer });
      const product = answer.require("product");
      if (!product) {
        return null;
      }
      const { rating, reviews, myReview, recommendations } = product;
      return { product, rating, reviews, myReview, recommendations, degraded: degradedIn(answer) };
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
