import { oneLoader } from "#platform/graphql/loaders";
import type { Call } from "#platform/rpc/call";
import type { Client } from "#platform/rpc/client";
import type { PaymentsService } from "#proto/payments/v1/payments_pb";

export type Loaders = ReturnType<typeof createLoaders>;

export function createLoaders(client: Client<typeof PaymentsService>, call: Call) {
  return {
    payment: oneLoader({
      fetch: async (orderIds) => (await client.batchGetPayments({ orderIds }, call)).payments,
      keyOf: (payment) => payment.orderId,
    }),
    history: oneLoader({
      fetch: async (orderIds) =>
        (await client.batchGetPaymentHistories({ orderIds }, call)).histories,
      keyOf: (history) => history.orderId,
    }),
  };
}
