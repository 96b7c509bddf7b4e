import { enumName } from "#platform/rpc/enums";
import { StockMovementReason } from "#proto/inventory/v1/inventory_pb";
import type { Resolvers } from "./types.generated.js";

export const resolvers: Resolvers = {
  Query: {
    async stockLevels(_root, args, { client, call }) {
      const { stocks, pageInfo } = await client.listStock(args, call);
      return { nodes: stocks, pageInfo };
    },
    async stockMovements(_root, args, { client, call }) {
      const { movements, pageInfo } = await client.listStockMovements(args, call);
      return { nodes: movements, pageInfo };
    },
  },
  Mutation: {
    setStock: (_root, args, { client, call }) => client.setStock(args, call),
    adjustStock: (_root, { input }, { client, call }) => client.adjustStock(input, call),
    untrackStock: (_root, args, { client, call }) => client.untrackStock(args, call),
  },
  Variant: {
    stock: ({ id }, _args, { loaders }) => loaders.stock.load(id),
  },
  StockMovement: {
    reason: ({ reason }) => enumName(StockMovementReason, reason),
  },
};
