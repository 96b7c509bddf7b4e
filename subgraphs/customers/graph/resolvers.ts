import type { Call } from "#platform/rpc/call";
import { type EnumName, enumName } from "#platform/rpc/enums";
import { StaffRole } from "#proto/customers/v1/accounts_pb";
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
    async apiKeys(_root, args, { client, call }) {
      const { apiKeys, pageInfo } = await client.listApiKeys(args, call);
      return { nodes: apiKeys, pageInfo };
    },
  },
  Mutation: {
    register: async (_root, { input }, { client, call }) =>
      (await client.register(input, withoutToken(call))).session,
    signIn: async (_root, { input }, { client, call }) =>
      (await client.signIn(input, withoutToken(call))).session,
    signInWithOidc: async (_root, args, { client, call }) =>
      (await client.signInWithOidc(args, withoutToken(call))).session,
    exchangeApiKey: (_root, args, { client, call }) =>
      client.exchangeApiKey(args, withoutToken(call)),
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
      client.createStaffAccount(withRoleNumbers(input), call),
    updateCustomer: (_root, { id, input }, { client, call }) =>
      client.updateCustomer({ id, ...input }, call),
    eraseCustomer: (_root, args, { client, call }) => client.eraseCustomer(args, call),
    setStaffRoles: (_root, args, { client, call }) =>
      client.setStaffRoles(withRoleNumbers(args), call),
    createApiKey: (_root, { input }, { client, call }) =>
      client.createApiKey(withRoleNumbers(input), call),
    revokeApiKey: (_root, args, { client, call }) => client.revokeApiKey(args, call),
  },
  ApiKey: {
    roles: ({ roles }) => roles.map((role) => enumName(StaffRole, role)),
  },
  Customer: {
    staffRoles: ({ staffRoles }) => staffRoles.map((role) => enumName(StaffRole, role)),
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

function withRoleNumbers<Input extends { roles?: readonly EnumName<typeof StaffRole>[] }>({
  roles = [],
  ...rest
}: Input) {
  return { ...rest, roles: roles.map((role) => StaffRole[role]) };
}
