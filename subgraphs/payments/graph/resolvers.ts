import { enumName } from "#platform/rpc/enums";
import { PaymentEntryKind, PaymentRefundStatus } from "#proto/payments/v1/history_pb";
import { PaymentActionKind, PaymentStatus } from "#proto/payments/v1/payments_pb";
import type { Resolvers } from "./types.generated.js";

export const resolvers: Resolvers = {
  Query: {
    paymentProviders: async (_root, _args, { client, call }) =>
      (await client.listPaymentProviders({}, call)).providers,
    async payments(_root, { filter, ...page }, { client, call }) {
      const status = filter?.status && PaymentStatus[filter.status];
      const request = { ...page, filter: { ...filter, status } };
      const { payments, pageInfo } = await client.listPayments(request, call);
      return { nodes: payments, pageInfo };
    },
  },
  Mutation: {
    completeTestChallenge: (_root, args, { client, call }) =>
      client.completeTestChallenge(args, call),
    markPaymentReceived: (_root, args, { client, call }) => client.markPaymentReceived(args, call),
    markRefundSent: (_root, args, { client, call }) => client.markRefundSent(args, call),
  },
  Order: {
    payment: ({ id }, _args, { loaders }) => loaders.payment.load(id),
  },
  PersonalData: {
    payments: async ({ customerId }, _args, { client, call }) =>
      (await client.exportPayments({ customerId }, call)).payments,
  },
  Payment: {
    status: ({ status }) => enumName(PaymentStatus, status),
    order: ({ orderId }) => ({ id: orderId }),
    providerReference: async ({ orderId }, _args, { loaders }) =>
      (await loaders.history.load(orderId))?.providerReference,
    ledger: async ({ orderId }, _args, { loaders }) =>
      (await loaders.history.load(orderId))?.ledger,
    refunds: async ({ orderId }, _args, { loaders }) =>
      (await loaders.history.load(orderId))?.refunds,
  },
  PaymentAction: {
    kind: ({ kind }) => enumName(PaymentActionKind, kind),
  },
  PaymentEntry: {
    kind: ({ kind }) => enumName(PaymentEntryKind, kind),
  },
  PaymentRefund: {
    status: ({ status }) => enumName(PaymentRefundStatus, status),
  },
};
