import { manyLoader, oneLoader } from "#platform/graphql/loaders";
import type { Call } from "#platform/rpc/call";
import type { Client } from "#platform/rpc/client";
import type { ShippingService } from "#proto/shipping/v1/shipping_pb";

export type Loaders = ReturnType<typeof createLoaders>;

export function createLoaders(client: Client<typeof ShippingService>, call: Call) {
  return {
    method: oneLoader({
      fetch: async (ids) => (await client.batchGetShippingMethods({ ids }, call)).shippingMethods,
      keyOf: (method) => method.id,
    }),
    orderShipments: manyLoader({
      fetch: async (orderIds) =>
        (await client.batchGetOrderShipments({ orderIds }, call)).shipments,
      keyOf: (shipment) => shipment.orderId,
    }),
  };
}
