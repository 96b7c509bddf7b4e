import { oneLoader } from "#platform/graphql/loaders";
import type { Call } from "#platform/rpc/call";
import type { Client } from "#platform/rpc/client";
import type { CustomersService } from "#proto/customers/v1/customers_pb";

export type Loaders = ReturnType<typeof createLoaders>;

export function createLoaders(client: Client<typeof CustomersService>, call: Call) {
  return {
    customer: oneLoader({
      fetch: async (ids) => (await client.batchGetCustomers({ ids }, call)).customers,
      keyOf: (customer) => customer.id,
    }),
    // Only the caller's own can be had, whichever ids are asked for.
    personalData: oneLoader({
      async fetch() {
        const { personalData } = await client.exportMyData({}, call);
        return personalData ? [personalData] : [];
      },
      keyOf: (personalData) => personalData.customerId,
    }),
  };
}
