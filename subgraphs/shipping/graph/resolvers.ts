import { enumName } from "#platform/rpc/enums";
import { ShipmentStatus } from "#proto/shipping/v1/shipping_pb";
import type { Resolvers } from "./types.generated.js";

export const resolvers: Resolvers = {
  Query: {
    async shippingMethods(_root, args, { client, call }) {
      const { shippingMethods, pageInfo } = await client.listShippingMethods(args, call);
      return { nodes: shippingMethods, pageInfo };
    },
    shippingMethod: async (_root, args, { client, call }) =>
      (await client.getShippingMethod(args, call)).shippingMethod,
    async shippingZones(_root, args, { client, call }) {
      const { shippingZones, pageInfo } = await client.listShippingZones(args, call);
      return { nodes: shippingZones, pageInfo };
    },
    shippingZone: async (_root, args, { client, call }) =>
      (await client.getShippingZone(args, call)).shippingZone,
    async shipments(_root, { filter, ...page }, { client, call }) {
      const status = filter?.status && ShipmentStatus[filter.status];
      const request = { ...page, filter: { ...filter, status } };
      const { shipments, pageInfo } = await client.listShipments(request, call);
      return { nodes: shipments, pageInfo };
    },
    shipment: async (_root, args, { client, call }) =>
      (await client.getShipment(args, call)).shipment,
  },
  Mutation: {
    createShippingMethod: (_root, { input, idempotencyKey }, { client, call }) =>
      client.createShippingMethod({ shippingMethod: input, idempotencyKey }, call),
    updateShippingMethod: (_root, { id, input }, { client, call }) =>
      client.updateShippingMethod({ id, shippingMethod: input }, call),
    deleteShippingMethod: (_root, args, { client, call }) =>
      client.deleteShippingMethod(args, call),
    createShippingZone: (_root, { input, idempotencyKey }, { client, call }) =>
      client.createShippingZone({ shippingZone: input, idempotencyKey }, call),
    updateShippingZone: (_root, { id, input }, { client, call }) =>
      client.updateShippingZone({ id, shippingZone: input }, call),
    deleteShippingZone: (_root, args, { client, call }) => client.deleteShippingZone(args, call),
    updateShipment: (_root, { id, input }, { client, call }) =>
      client.updateShipment({ id, ...input }, call),
    markShipmentDelivered: (_root, args, { client, call }) =>
      client.markShipmentDelivered(args, call),
  },
  ShippingMethod: {
    __resolveReference: ({ id }, { loaders }) => loaders.method.load(id),
  },
  Shipment: {
    status: ({ status }) => enumName(ShipmentStatus, status),
    order: ({ orderId }) => ({ id: orderId }),
  },
  Order: {
    shipments: ({ id }, _args, { loaders }) => loaders.orderShipments.load(id),
  },
  PersonalData: {
    shipments: async ({ customerId }, _args, { client, call }) =>
      (await client.exportShipments({ customerId }, call)).shipments,
  },
};
