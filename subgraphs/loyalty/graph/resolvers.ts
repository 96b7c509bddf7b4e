import { enumName } from "#platform/rpc/enums";
import { EntryReason } from "#proto/loyalty/v1/loyalty_pb";
import type { Resolvers } from "./types.generated.js";

export const resolvers: Resolvers = {
  Customer: {
    loyalty: ({ id }, _args, { loaders }) => loaders.account.load(id),
  },
  Order: {
    async pointsEarned({ id }, _args, { loaders }) {
      const order = await loaders.orderPoints.load(id);
      return order && String(order.points);
    },
  },
  PersonalData: {
    loyaltyEntries: async ({ customerId }, _args, { client, call }) =>
      (await client.exportEntries({ customerId }, call)).entries,
  },
  LoyaltyAccount: {
    points: ({ points }) => String(points),
    entries: ({ customerId }, args, { loaders }) => loaders.entries(args).load(customerId),
  },
  LoyaltyEntry: {
    reason: ({ reason }) => enumName(EntryReason, reason),
    points: ({ points }) => String(points),
  },
  LoyaltyEntryConnection: {
    nodes: ({ entries }) => entries,
  },
};
