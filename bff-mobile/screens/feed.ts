import { FeedDocument } from "../operations.generated.js";
import type { QueryResolvers } from "../types.generated.js";
import { toCard } from "./product-card.js";
import { nextCursor } from "./sections.js";

export const feed: QueryResolvers["feed"] = async (_root, args, { gateway, call }) => {
  const variables = { ...args, currency: args.filter?.currency };
  const answer = await gateway.query(FeedDocument, variables, call);
  const page = answer.require("products");
  if (!page) {
    return null;
  }
  const items = page.nodes.map(toCard);
  const currency = items.find(({ price }) => price)?.currency;
  return { currency, items, next: nextCursor(page.pageInfo), degraded: [] };
};
