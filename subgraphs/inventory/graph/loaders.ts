import { oneLoader } from "#platform/graphql/loaders";
import type { Call } from "#platform/rpc/call";
import type { Client } from "#platform/rpc/client";
import type { InventoryService } from "#proto/inventory/v1/inventory_pb";

export type Loaders = ReturnType<typeof createLoaders>;

export function createLoaders(client: Client<typeof InventoryService>, call: Call) {
  return {
    stock: oneLoader({
      fetch: async (variantIds) => (await client.batchGetStock({ variantIds }, call)).stocks,
      keyOf: (stock) => stock.variantId,
    }),
  };
}
