import { HomeDocument } from "../operations.generated.js";
import type { QueryResolvers } from "../types.generated.js";
import { toSummary } from "./order-history.js";
import { toCard } from "./product-card.js";
import { degradedFields } from "./sections.js";

export const home: QueryResolvers["home"] = async (_root, args, { gateway, call }) => {
  const hasToken = call.token !== undefined;
  const { data, unavailable } = await gateway.query(HomeDocument, { ...args, hasToken }, call);
  const { me, orders } = data;
  return {
    name: me?.name,
    orders: hasToken ? orders?.nodes.map(toSummary) : [],
    points: me?.loyalty && Number(me.loyalty.points),
    notices: hasToken ? me?.notifications?.nodes : [],
    unreadCount: me?.unreadNotificationCount,
    bestSellers: data.bestSellers?.map(toCard),
    degraded: degradedFields(unavailable, {
      name: "me.name",
      orders: "orders",
      points: "me.loyalty.points",
      notices: "me.notifications",
      unreadCount: "me.unreadNotificationCount",
      bestSellers: "bestSellers",
    }),
  };
};
