import { oneLoader, perArguments } from "#platform/graphql/loaders";
import type { Call } from "#platform/rpc/call";
import type { Client } from "#platform/rpc/client";
import type { LoyaltyService } from "#proto/loyalty/v1/loyalty_pb";

export type Loaders = ReturnType<typeof createLoaders>;

export function createLoaders(client: Client<typeof LoyaltyService>, call: Call) {
  return {
    account: oneLoader({
      fetch: async (customerIds) => (await client.batchGetAccounts({ customerIds }, call)).accounts,
      keyOf: (account) => account.customerId,
    }),
    orderPoints: oneLoader({
      fetch: async (orderIds) => (await client.batchGetOrderPoints({ orderIds }, call)).orders,
      keyOf: (order) => order.orderId,
    }),
    entries: perArguments((page: { first?: number; after?: string }) =>
      oneLoader({
        fetch: async (customerIds) =>
          (await client.batchListEntries({ ...page, customerIds }, call)).pages,
        keyOf: ({ customerId }) => customerId,
      }),
    ),
  };
}
