import type { GraphQLResolveInfo } from "graphql";
import { degradedIn } from "#platform/bff/degraded";
import { type Paging, pagesFrom, pagingOf, pagingWithin } from "#platform/bff/paging";
import type { Context } from "../models.js";
import {
  AccountPageDocument,
  MarkNotificationsReadDocument,
  MyDataDocument,
  UpdateProfileDocument,
} from "../operations.generated.js";
import type { Resolvers } from "../types.generated.js";

const noOrders = { nodes: [], pageInfo: { hasNextPage: false } };

export const accountResolvers: Resolvers = {
  Query: {
    accountPage: (_root, _args, context, info) => readAccountPage(context, info),
  },
  AccountPage: {
    orders: (page, args, _context, info) => page.ordersAt(pagingOf(args, info)),
    notifications: (page, args, _context, info) => page.notificationsAt(pagingOf(args, info)),
  },
  Mutation: {
    async updateProfile(_root, args, { session, shop }) {
      session.requireWritable();
      const { payload } = (await shop.asVisitor.mutate(UpdateProfileDocument, args)).data;
      const { account } = session.state;
      if (account && payload?.customer) {
        session.update({ account: { ...account, profile: { ...payload.customer } } });
      }
      return payload;
    },
    markNotificationsRead: async (_root, args, { shop }) =>
      (await shop.asVisitor.mutate(MarkNotificationsReadDocument, args)).data.payload,
    async exportMyData(_root, _args, { shop }) {
      const answer = await shop.asVisitor.query(MyDataDocument, {});
      const data = answer.require("myData");
      if (!data) {
        return null;
      }
      const missing = Object.keys(data).filter((part) => answer.isDegraded(`myData.${part}`));
      return { json: JSON.stringify({ ...data, missing }, null, 2), missing, userErrors: [] };
    },
  },
  MonthlySpending: {
    formattedMonth: ({ month }, _args, { formats }) => formats.month(month),
  },
  LoyaltyAccount: {
    formattedPoints: ({ points }, _args, { formats }) => formats.count(points),
  },
};

export async function readAccountPage({ session, shop }: Context, info: GraphQLResolveInfo) {
  if (!session.state.account) {
    return null;
  }
  const read = (orders: Paging, notifications: Paging) =>
    shop.asVisitor.query(AccountPageDocument, {
      ordersFirst: orders.first,
      ordersAfter: orders.after,
      notificationsFirst: notifications.first,
      notificationsAfter: notifications.after,
      // The gateway would give staff everyone's orders.
      isCustomer: session.isCustomer,
    });
  const ofOrders = pagingWithin(info, "orders");
  const ofNotifications = pagingWithin(info, "notifications");
  const answer = await read(ofOrders, ofNotifications);
  const { me, orders = noOrders, mySpending = [] } = answer.data;
  return {
    profile: me,
    savedAddresses: me?.addresses,
    spending: mySpending,
    loyalty: me?.loyalty,
    unreadNotificationCount: me?.unreadNotificationCount,
    degraded: degradedIn(answer, { me: ["ACCOUNT", "NOTIFICATIONS", "POINTS"] }),
    ordersAt: pagesFrom(
      { paging: ofOrders, page: orders },
      async (other) => (await read(other, ofNotifications)).require("orders") ?? noOrders,
    ),
    notificationsAt: pagesFrom(
      { paging: ofNotifications, page: me?.notifications },
      async (other) => (await read(ofOrders, other)).require("me")?.notifications,
    ),
  };
}
