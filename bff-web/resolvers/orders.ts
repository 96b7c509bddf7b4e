import { degradedIn } from "#platform/bff/degraded";
import type { Answer } from "#platform/graphql/gateway-client";
import { digitsOf } from "#platform/money/currency";
import { formatDecimal, parseDecimal } from "#platform/money/decimal";
import {
  CancelOrderDocument,
  CompleteTestChallengeDocument,
  ConfirmShippingAddressDocument,
  type MoneyFragment,
  type OrderFragment,
  OrderPageDocument,
  OrderUpdatedDocument,
  PaymentProvidersDocument,
} from "../operations.generated.js";
import type { Resolvers } from "../types.generated.js";
import { toPayload } from "./payload.js";

export const orderResolvers: Resolvers = {
  Query: {
    orderPage: async (_root, { id }, { shop }) =>
      toPage(await shop.asBuyerOf(id).query(OrderPageDocument, { id })),
  },
  Mutation: {
    cancelOrder: async (_root, args, { shop }) =>
      toPayload(await shop.asBuyerOf(args.id).mutate(CancelOrderDocument, args)),
    confirmShippingAddress: async (_root, args, { shop }) =>
      toPayload(await shop.asBuyerOf(args.orderId).mutate(ConfirmShippingAddressDocument, args)),
    completeTestChallenge: async (_root, args, { shop }) =>
      (await shop.asBuyerOf(args.orderId).mutate(CompleteTestChallengeDocument, args)).data.payload,
  },
  Subscription: {
    orderUpdated: {
      subscribe: (_root, { id }, { gateway, shop }) =>
        gateway.subscribe(OrderUpdatedDocument, { id }, shop.callForOrder(id)),
      resolve: toPage,
    },
  },
  OrderLine: {
    subtotal: ({ unitPrice, quantity }) => times(unitPrice, quantity),
  },
  OrderSummary: {
    total: ({ totals }) => totals.total,
    addressHeld: ({ addressHold }) => addressHold !== null,
  },
  Payment: {
    action: ({ action, provider }) => action && { ...action, provider },
  },
  PaymentAction: {
    async publishableKey({ clientSecret, provider }, _args, { shop }) {
      if (!clientSecret) {
        return null;
      }
      const answer = await shop.asAnyone.query(PaymentProvidersDocument, {});
      const providers = answer.require("paymentProviders");
      return providers?.find(({ name }) => name === provider)?.publishableKey;
    },
  },
  Shipment: {
    formattedEstimate({ earliestDeliveryAt, latestDeliveryAt }, _args, { formats }) {
      const from = earliestDeliveryAt ?? latestDeliveryAt;
      return from && formats.days(from, latestDeliveryAt ?? from);
    },
  },
};

function toPage(answer: Answer<{ order: OrderFragment | null }>) {
  const order = answer.require("order");
  return order && { order, degraded: degradedIn(answer) };
}

function times({ amount, currency }: MoneyFragment, count: number): MoneyFragment {
  const digits = digitsOf(currency);
  const minorUnits = parseDecimal(amount, digits);
  if (minorUnits === undefined) {
    throw new TypeError(`Expected an amount in ${currency}, but got ${amount}.`);
  }
  return { amount: formatDecimal(minorUnits * BigInt(count), digits), currency };
}
