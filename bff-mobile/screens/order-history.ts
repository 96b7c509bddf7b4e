import { pagingOf } from "#platform/bff/paging";
import { OrderHistoryDocument, type SummaryFragment } from "../operations.generated.js";
import type { QueryResolvers } from "../types.generated.js";

export const orders: QueryResolvers["orders"] = async (_root, args, { gateway, call }, info) => {
  const answer = await gateway.query(OrderHistoryDocument, pagingOf(args, info), call);
  const page = answer.require("orders");
  return page && { ...page, nodes: page.nodes.map(toSummary), degraded: [] };
};

export function toSummary({ id, number, status, placedAt, totals: { total } }: SummaryFragment) {
  return { id, number, status, placedAt, total: total.amount, currency: total.currency };
}
