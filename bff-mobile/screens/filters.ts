import { FiltersDocument } from "../operations.generated.js";
import type { QueryResolvers } from "../types.generated.js";

export const filters: QueryResolvers["filters"] = async (_root, args, { gateway, call }) => {
  const page = (await gateway.query(FiltersDocument, args, call)).require("products");
  if (!page) {
    return null;
  }
  const { prices, availability, ...choices } = page.facets;
  return {
    ...choices,
    totalCount: page.totalCount,
    currency: prices[0]?.min.currency,
    prices: prices.map(({ min, max, count }) => ({ min: min.amount, max: max.amount, count })),
    inStockCount: availability.inStock,
    degraded: [],
  };
};
