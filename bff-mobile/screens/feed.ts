import { FeedDocument } from "../operations.generated.js";
import type { QueryResolvers } from "../types.generated.js";
import { toCard } from "./product-card.js";
import { degradedFields, nextCursor } from "./sections.js";

export const feed: QueryResolvers["feed"] = async (_root, args, { gateway, call }) => {
  const variables = { ...args, currency: args.filter?.currency };
  const answer = await gateway.query(FeedDocument, variables, call);
  const page = answer.require("products");
  if (!page) {
    return null;
  }
  const items = page.nodes.map((node) => ({ ...toCard(node), rating: node.rating?.average }));
  const currency = items.find(({ price }) => price)?.currency;
  const degraded = degradedFields(answer.unavailable, { "items.rating": "products.nodes.rating" });
  return { currency, items, next: nextCursor(page.pageInfo), degraded };
};
