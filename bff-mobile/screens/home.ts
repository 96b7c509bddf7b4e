import { degradedIn } from "#platform/bff/degraded";
import { HomeDocument } from "../operations.generated.js";
import type { QueryResolvers } from "../types.generated.js";
import { toSummary } from "./order-history.js";
import { toCard } from "./product-card.js";

export const home: QueryResolvers["home"] = async (_root, args, { gateway, call }) => {
  const hasToken = call.token !== undefined;
  const answer = await gateway.query(HomeDocument, { ...args, hasToken }, call);
  const { me, orders, bestSellers } = answer.data;
  return {
    name: me?.name,
    orders: hasToken ? orders?.nodes.map(toSummary) : [],
    points: me?.loyalty?.points,
    notifications: hasToken ? me?.notifications?.nodes : [],
    unreadNotificationCount: me?.unreadNotificationCount,
    bestSellers: bestSellers?.map(toCard),
    degraded: degradedIn(answer, { me: ["ACCOUNT", "NOTIFICATIONS", "POINTS"] }),
  };
};
