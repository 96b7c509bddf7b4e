import { degradedIn } from "#platform/bff/degraded";
import { pagingOf } from "#platform/bff/paging";
import { FeedDocument } from "../operations.generated.js";
import type { QueryResolvers } from "../types.generated.js";
import { toCard } from "./product-card.js";

export const feed: QueryResolvers["feed"] = async (_root, args, { gateway, call }, info) => {
  const variables = { ...args, ...pagingOf(args, info), currency: args.filter?.currency };
  const answer = await gateway.query(FeedDocument, variables, call);
  const page = answer.require("products");
  if (!page) {
    return null;
  }
  const nodes = page.nodes.map((node) => ({ ...toCard(node), rating: node.rating?.average }));
  const currency = nodes.find(({ price }) => price)?.currency;
  return { currency, nodes, pageInfo: page.pageInfo, degraded: degradedIn(answer) };
};
