import type { Resolvers } from "./types.generated.js";

export const resolvers: Resolvers = {
  Query: {
    discount: async (_root, args, { client, call }) =>
      (await client.getDiscount(args, call)).discount,
    async discounts(_root, args, { client, call }) {
      const { discounts, pageInfo } = await client.listDiscounts(args, call);
      return { nodes: discounts, pageInfo };
    },
    async taxRates(_root, args, { client, call }) {
      const { taxRates, pageInfo } = await client.listTaxRates(args, call);
      return { nodes: taxRates, pageInfo };
    },
  },
  Mutation: {
    createDiscount: (_root, { input }, { client, call }) =>
      client.createDiscount({ discount: input }, call),
    updateDiscount: (_root, { id, input }, { client, call }) =>
      client.updateDiscount({ id, discount: input }, call),
    deleteDiscount: (_root, args, { client, call }) => client.deleteDiscount(args, call),
    setTaxRate: (_root, { input }, { client, call }) => client.setTaxRate(input, call),
    deleteTaxRate: (_root, args, { client, call }) => client.deleteTaxRate(args, call),
  },
  PersonalData: {
    discountUses: async ({ customerId }, _args, { client, call }) =>
      (await client.exportDiscountUses({ customerId }, call)).uses,
  },
};
