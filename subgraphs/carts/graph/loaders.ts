import { oneLoader } from "#platform/graphql/loaders";
import type { Call } from "#platform/rpc/call";
import type { Client } from "#platform/rpc/client";
import type { CartsService } from "#proto/carts/v1/carts_pb";

export type Loaders = ReturnType<typeof createLoaders>;

export function createLoaders(client: Client<typeof CartsService>, call: Call) {
  return {
    cart: oneLoader({
      fetch: async (ids) => (await client.batchGetCarts({ ids }, call)).carts,
      keyOf: (cart) => cart.id,
    }),
  };
}
