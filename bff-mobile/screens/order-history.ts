import { OrderHistoryDocument, type SummaryFragment } from "../operations.generated.js";
import type { QueryResolvers } from "../types.generated.js";
import { nextCursor } from "./sections.js";

export const orders: QueryResolvers["orders"] = async (_root, args, { gateway, call }) => {
  const page = (await gateway.query(OrderHistoryDocument, args, call)).require("orders");
  return (
    page && { items: page.nodes.map(toSummary), next: nextCursor(page.pageInfo), degraded: [] }
  );
};

export function toSummary({ id, number, status, placedAt, totals: { total } }: SummaryFragment) {
  return { id, number, status, placedAt, total: total.amount, currency: total.currency };
}
