import { manyLoader, oneLoader, perArguments } from "#platform/graphql/loaders";
import type { Call } from "#platform/rpc/call";
import type { Client } from "#platform/rpc/client";
import type { OrdersService } from "#proto/orders/v1/orders_pb";

export type Loaders = ReturnType<typeof createLoaders>;

export function createLoaders(client: Client<typeof OrdersService>, call: Call) {
  return {
    order: oneLoader({
      fetch: async (ids) => (await client.batchGetOrders({ ids }, call)).orders,
      keyOf: (order) => order.id,
    }),
    timeline: manyLoader({
      fetch: async (orderIds) => (await client.batchGetTimelines({ orderIds }, call)).entries,
      keyOf: (entry) => entry.orderId,
    }),
    stuckSteps: manyLoader({
      fetch: async (orderIds) => (await client.batchGetStuckSteps({ orderIds }, call)).steps,
      keyOf: (step) => step.orderId,
    }),
    cartEstimate: oneLoader({
      fetch: async (cartIds) => (await client.batchEstimateCarts({ cartIds }, call)).estimates,
      keyOf: (estimate) => estimate.cartId,
    }),
    customerOrders: perArguments((page: { first?: number; after?: string }) =>
      oneLoader({
        fetch: async (customerIds) =>
          (await client.batchListCustomerOrders({ ...page, customerIds }, call)).pages,
        keyOf: ({ customerId }) => customerId,
      }),
    ),
  };
}
