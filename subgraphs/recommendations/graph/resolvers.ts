import type { Resolvers } from "./types.generated.js";

export const resolvers: Resolvers = {
  Query: {
    bestSellers: (_root, args, { loaders }) => loaders.bestSellers(args),
  },
  Product: {
    recommendations: ({ id }, args, { loaders }) => loaders.forProducts(args).load([id]),
  },
  Cart: {
    recommendations: async ({ lines }, args, { loaders }) =>
      loaders.forProducts(args).load(await loaders.productIdsOf(lines)),
  },
};
