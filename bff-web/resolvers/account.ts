import { degradedIn } from "../degraded.js";
import {
  AccountPageDocument,
  AddressBookDocument,
  DeleteAddressDocument,
  MarkNoticesReadDocument,
  MyDataDocument,
  SaveAddressDocument,
  SetDefaultAddressDocument,
  UpdateProfileDocument,
} from "../operations.generated.js";
import type { Resolvers } from "../types.generated.js";

const noOrders = { nodes: [], pageInfo: { hasNextPage: false } };

export const accountResolvers: Resolvers = {
  Query: {
    async accountPage(_root, args, { session, shop }) {
      if (!session.state.account) {
        return null;
      }
      // The gateway would give staff everyone's orders.
      const { isCustomer } = session;
      const answer = await shop.asVisitor.query(AccountPageDocument, { ...args, isCustomer });
      const { me, orders = noOrders, mySpending = [] } = answer.data;
      return {
        profile: me,
        addressBook: me?.addresses,
        orders,
        spending: mySpending,
        points: me?.loyalty,
        notices: me?.notifications,
        unreadNoticeCount: me?.unreadNotificationCount,
        degraded: degradedIn(answer, { me: ["ACCOUNT", "NOTICES", "POINTS"] }),
      };
    },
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
    saveAddress: async (_root, args, { shop }) =>
      (await shop.asVisitor.mutate(SaveAddressDocument, args)).data.payload,
    setDefaultAddress: async (_root, args, { shop }) =>
      (await shop.asVisitor.mutate(SetDefaultAddressDocument, args)).data.payload,
    deleteAddress: async (_root, args, { shop }) =>
      (await shop.asVisitor.mutate(DeleteAddressDocument, args)).data.payload,
    markNoticesRead: async (_root, args, { shop }) =>
      (await shop.asVisitor.mutate(MarkNoticesReadDocument, args)).data.payload,
    async exportMyData(_root, _args, { shop }) {
      const answer = await shop.asVisitor.query(MyDataDocument, {});
      const data = answer.require("myData");
      if (!data) {
        return null;
      }
      const missing = Object.keys(data).filter((part) => answer.isDegraded(`myData.${part}`));
      return { json: JSON.stringify({ ...data, missing }, null, 2), missing };
    },
  },
  AddressPayload: {
    addressBook: async (_payload, _args, { shop }) =>
      (await shop.asVisitor.query(AddressBookDocument, {})).require("me")?.addresses,
  },
  MonthlySpending: {
    formattedMonth: ({ month }, _args, { formats }) => formats.month(month),
  },
  Points: {
    balance: ({ points }) => Number(points),
    formatted: ({ points }, _args, { formats }) => formats.count(Number(points)),
  },
};
