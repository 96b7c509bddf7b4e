import { enumName } from "#platform/rpc/enums";
import { ViolationCode } from "#proto/common/v1/violation_pb";
import { OrderStatus } from "#proto/orders/v1/order_pb";
import { ActorKind, TimelineKind } from "#proto/orders/v1/orders_pb";
import type { Order } from "./models.js";
import type { Resolvers } from "./types.generated.js";

export const resolvers: Resolvers = {
  Query: {
    checkoutPreview: async (_root, { input }, { client, call }) =>
      (await client.previewCheckout(input, call)).preview,
    order: (_root, { id }, { loaders }) => loaders.order.load(id),
    async orders(_root, { filter, ...page }, { client, call }) {
      const status = filter?.status && OrderStatus[filter.status];
      const request = { ...page, filter: { ...filter, status } };
      const { orders, pageInfo } = await client.listOrders(request, call);
      return { nodes: orders, pageInfo };
    },
    mySpending: async (_root, args, { client, call }) =>
      (await client.getSpending(args, call)).months,
    salesByDay: async (_root, args, { client, call }) =>
      (await client.getSalesByDay(args, call)).days,
  },
  Mutation: {
    checkout: (_root, { input }, { client, call }) => client.checkout(input, call),
    cancelOrder: (_root, args, { client, call }) => client.cancelOrder(args, call),
    confirmShippingAddress: (_root, args, { client, call }) =>
      client.confirmShippingAddress(args, call),
    shipOrder: (_root, { input: { lines, ...input } }, { client, call }) =>
      client.shipOrder({ ...input, selection: lines && { lines } }, call),
    refundOrder: (_root, { input: { lines, ...input } }, { client, call }) =>
      client.refundOrder({ ...input, selection: lines && { lines } }, call),
    retryOrder: (_root, args, { client, call }) => client.retryOrder(args, call),
  },
  Subscription: {
    orderUpdated: {
      subscribe: (_root, args, { client, call }) => client.watchOrder(args, call),
      resolve: ({ order }: { order?: Order }) => order,
    },
    ordersUpdated: {
      subscribe: (_root, _args, { client, call }) => client.watchOrders({}, call),
      resolve: ({ order }: { order?: Order }) => order,
    },
  },
  Order: {
    __resolveReference: ({ id }, { loaders }) => loaders.order.load(id),
    status: ({ status }) => enumName(OrderStatus, status),
    timeline: ({ id }, _args, { loaders }) => loaders.timeline.load(id),
    stuckSteps: ({ id }, _args, { loaders }) => loaders.stuckSteps.load(id),
  },
  TimelineEntry: {
    kind: ({ kind }) => enumName(TimelineKind, kind),
    actor: ({ actor }) => enumName(ActorKind, actor),
  },
  ShippingOption: {
    method: ({ methodId, methodName }) => ({ id: methodId, name: methodName }),
  },
  CheckoutPreview: {
    problems: ({ problems }) =>
      problems.map(({ code, field, message }) => ({
        code: enumName(ViolationCode, code),
        field: ["input", ...field],
        message,
      })),
  },
  Cart: {
    totals: async ({ id }, _args, { loaders }) => (await loaders.cartEstimate.load(id))?.totals,
  },
  Customer: {
    async orders({ id }, args, { loaders }) {
      const page = await loaders.customerOrders(args).load(id);
      return page && { nodes: page.orders, pageInfo: page.pageInfo };
    },
  },
  PersonalData: {
    orders: async ({ customerId }, _args, { client, call }) =>
      (await client.exportOrders({ customerId }, call)).orders,
  },
};
