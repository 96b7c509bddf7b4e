import type { Call } from "#platform/rpc/call";
import type { Resolvers } from "./types.generated.js";

export const resolvers: Resolvers = {
  Query: {
    me: async (_root, _args, { client, call }) => (await client.getMyAccount({}, call)).customer,
    myData: async (_root, _args, { client, call }) =>
      (await client.exportMyData({}, call)).personalData,
    customer: (_root, { id }, { loaders }) => loaders.customer.load(id),
    async customers(_root, args, { client, call }) {
      const { customers, pageInfo } = await client.listCustomers(args, call);
      return { nodes: customers, pageInfo };
    },
  },
  Mutation: {
    register: async (_root, { input }, { client, call }) =>
      (await client.register(input, withoutToken(call))).session,
    signIn: async (_root, { input }, { client, call }) =>
      (await client.signIn(input, withoutToken(call))).session,
    refreshSession: async (_root, args, { client, call }) =>
      (await client.refreshSession(args, withoutToken(call))).session,
    signOut: (_root, args, { client, call }) => client.signOut(args, withoutToken(call)),
    requestPasswordReset: (_root, args, { client, call }) =>
      client.requestPasswordReset(args, withoutToken(call)),
    resetPassword: async (_root, args, { client, call }) =>
      (await client.resetPassword(args, withoutToken(call))).session,
    changePassword: async (_root, args, { client, call }) =>
      (await client.changePassword(args, call)).session,
    updateProfile: (_root, { input }, { client, call }) => client.updateProfile(input, call),
    saveAddress: (_root, { input, ...args }, { client, call }) =>
      client.saveAddress({ ...args, address: input }, call),
    setDefaultAddress: (_root, args, { client, call }) => client.setDefaultAddress(args, call),
    deleteAddress: (_root, args, { client, call }) => client.deleteAddress(args, call),
    eraseMyAccount: (_root, args, { client, call }) => client.eraseMyAccount(args, call),
    createStaffAccount: (_root, { input }, { client, call }) =>
      client.createStaffAccount(input, call),
    updateCustomer: (_root, { id, input }, { client, call }) =>
      client.updateCustomer({ id, ...input }, call),
    eraseCustomer: (_root, args, { client, call }) => client.eraseCustomer(args, call),
  },
  Customer: {
    __resolveReference: ({ id }, { loaders }) => loaders.customer.load(id),
  },
  Order: {
    customer: ({ customerId }, _args, { loaders }) =>
      customerId ? loaders.customer.load(customerId) : null,
  },
  PersonalData: {
    __resolveReference: ({ customerId }, { loaders }) => loaders.personalData.load(customerId),
  },
};

/** An expired token fails any call, and must not fail the ones that replace it. */
function withoutToken(call: Call): Call {
  return { ...call, token: undefined };
}
