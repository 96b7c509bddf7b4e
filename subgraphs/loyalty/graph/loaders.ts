import { type Loader, oneLoader } from "#platform/graphql/loaders";
import type { Call } from "#platform/rpc/call";
import type { Client } from "#platform/rpc/client";
import type { EntryPage, LoyaltyService } from "#proto/loyalty/v1/loyalty_pb";

export type Loaders = ReturnType<typeof createLoaders>;

export function createLoaders(client: Client<typeof LoyaltyService>, call: Call) {
  const pageLoaders = new Map<string, Loader<EntryPage | undefined>>();
  return {
    account: oneLoader({
      fetch: async (customerIds) => (await client.batchGetAccounts({ customerIds }, call)).accounts,
      keyOf: (account) => account.customerId,
    }),
    orderPoints: oneLoader({
      fetch: async (orderIds) => (await client.batchGetOrderPoints({ orderIds }, call)).orders,
      keyOf: (order) => order.orderId,
    }),
    /** Fields that ask for the same page share a batch. */
    entries(page: { first?: number; after?: string }) {
      const key = JSON.stringify(page);
      const loader =
        pageLoaders.get(key) ??
        oneLoader({
          fetch: async (customerIds) =>
            (await client.batchListEntries({ ...page, customerIds }, call)).pages,
          keyOf: ({ customerId }) => customerId,
        });
      pageLoaders.set(key, loader);
      return loader;
    },
  };
}
