import { isSelected } from "#platform/graphql/selection";
import { refuse } from "#platform/rpc/refusal";
import { ProductSort } from "#proto/catalog/v1/browse_pb";
import { priceIn, priceUnits, rangeIn } from "./prices.js";
import { toCollectionInput, toProductInput, withCompareAtFlag } from "./requests.js";
import type { Resolvers } from "./types.generated.js";

export const resolvers: Resolvers = {
  Query: {
    product: async (_root, args, { client, call }) => (await client.getProduct(args, call)).product,
    async products(_root, args, { client, call }) {
      const sort = args.sort && ProductSort[args.sort];
      const { products, pageInfo } = await client.listProducts({ ...args, sort }, call);
      return { nodes: products, pageInfo, filter: args.filter ?? {} };
    },
    variant: async (_root, args, { client, call }) => (await client.getVariant(args, call)).variant,
    collection: async (_root, args, { client, call }) =>
      (await client.getCollection(args, call)).collection,
    async collections(_root, args, { client, call }) {
      const { collections, pageInfo } = await client.listCollections(args, call);
      return { nodes: collections, pageInfo };
    },
  },
  Mutation: {
    createProduct: (_root, { input, idempotencyKey }, { client, call }) =>
      client.createProduct({ product: toProductInput(input), idempotencyKey }, call),
    updateProduct: (_root, { id, input }, { client, call }) =>
      client.updateProduct({ id, product: toProductInput(input) }, call),
    setProductPublished: (_root, args, { client, call }) => client.setProductPublished(args, call),
    setVariantPrices: (_root, args, { client, call }) =>
      client.setVariantPrices(withCompareAtFlag(args), call),
    deleteProduct: (_root, args, { client, call }) => client.deleteProduct(args, call),
    createCollection: (_root, { input, idempotencyKey }, { client, call }) =>
      client.createCollection({ collection: toCollectionInput(input), idempotencyKey }, call),
    updateCollection: (_root, { id, input }, { client, call }) =>
      client.updateCollection({ id, collection: toCollectionInput(input) }, call),
    deleteCollection: (_root, args, { client, call }) => client.deleteCollection(args, call),
  },
  Product: {
    __resolveReference: ({ id }, { loaders }) => loaders.product.load(id),
    variants: (product, _args, _context, info) =>
      isSelected(info, "product")
        ? product.variants.map((variant) => ({ product, ...variant }))
        : product.variants,
    priceRange: (product, { currency }) =>
      currency === undefined ? product.priceRange : rangeIn(product.priceRanges, currency),
    collections: async ({ id }, _args, { loaders }) =>
      (await loaders.memberships.load(id)).flatMap(({ collection }) => collection ?? []),
  },
  Variant: {
    __resolveReference: ({ id }, { loaders }) => loaders.variant.load(id),
    price: (variant, { currency }) =>
      currency === undefined ? variant.price : priceIn(variant.prices, currency),
    compareAtPrice: (variant, { currency }) =>
      currency === undefined ? variant.compareAtPrice : priceIn(variant.compareAtPrices, currency),
    async product(variant, _args, { loaders }) {
      const product = variant.product ?? (await loaders.product.load(variant.productId));
      if (!product) {
        throw refuse("NOT_FOUND", [], "This product has just been removed.");
      }
      return product;
    },
  },
  CartLine: {
    variant: ({ variantId }, _args, { loaders }) => loaders.variant.load(variantId),
    unitPrice: (line, _args, { loaders }) => priceUnits(loaders, { ...line, quantity: 1 }),
    total: (line, _args, { loaders }) => priceUnits(loaders, line),
  },
  OrderLine: {
    variant: ({ variantId }, _args, { loaders }) => loaders.variant.load(variantId),
  },
  Collection: {
    async products({ id, handle }, args, { loaders }) {
      const page = await loaders.collectionProducts(args).load(id);
      return (
        page && { nodes: page.products, pageInfo: page.pageInfo, filter: { collection: handle } }
      );
    },
  },
  ProductConnection: {
    totalCount: async ({ filter }, _args, { loaders }) =>
      (await loaders.counts(filter).load("TOTAL")).total,
    facets: ({ filter }, _args, { loaders }) => loaders.counts(filter),
  },
  ProductFacets: {
    vendors: async (counts) => (await counts.load("VENDORS")).vendors,
    productTypes: async (counts) => (await counts.load("PRODUCT_TYPES")).productTypes,
    tags: async (counts) => (await counts.load("TAGS")).tags,
    options: async (counts) => (await counts.load("OPTIONS")).options,
    prices: async (counts) => (await counts.load("PRICES")).prices,
    availability: (counts) => counts.load("AVAILABILITY"),
  },
};
