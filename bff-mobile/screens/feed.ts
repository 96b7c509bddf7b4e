import { FeedDocument } from "../operations.generated.js";
import type { QueryResolvers } from "../types.generated.js";
import { currencyOf, toCard } from "./product-card.js";
import { nextCursor } from "./sections.js";

export const feed: QueryResolvers["feed"] = async (_root, args, { gateway, call }) => {
  const variables = { ...args, currency: args.filter?.currency };
  const answer = await gateway.query(FeedDocument, variables, call);
  const page = answer.require("products");
  return (
    page && {
      currency: currencyOf(page.nodes),
      items: page.nodes.map(toCard),
      next: nextCursor(page.pageInfo),
      degraded: [],
    }
  );
};
