import type { MessageInitShape } from "@bufbuild/protobuf";
import DataLoader from "dataloader";
import { manyLoader, oneLoader, perArguments } from "#platform/graphql/loaders";
import type { Call } from "#platform/rpc/call";
import type { Client } from "#platform/rpc/client";
import type { EnumName } from "#platform/rpc/enums";
import {
  type CountProductsResponse,
  ProductCount,
  type ProductFilterSchema,
} from "#proto/catalog/v1/browse_pb";
import type { CatalogService } from "#proto/catalog/v1/catalog_pb";

export type Loaders = ReturnType<typeof createLoaders>;
export type Filter = MessageInitShape<typeof ProductFilterSchema>;
export type CountLoader = DataLoader<EnumName<typeof ProductCount>, CountProductsResponse>;

export function createLoaders(client: Client<typeof CatalogService>, call: Call) {
  return {
    product: oneLoader({
      fetch: async (ids) => (await client.batchGetProducts({ ids }, call)).products,
      keyOf: (product) => product.id,
    }),
    variant: oneLoader({
      fetch: async (ids) => (await client.batchGetVariants({ ids }, call)).variants,
      keyOf: (variant) => variant.id,
    }),
    memberships: manyLoader({
      fetch: async (productIds) =>
        (await client.batchGetMemberships({ productIds }, call)).memberships,
      keyOf: (membership) => membership.productId,
    }),
    collectionProducts: createPageLoaders(client, call),
    counts: createCountLoaders(client, call),
  };
}

/** The counts that a query selects under one filter share an RPC, which works out no others. */
function createCountLoaders(client: Client<typeof CatalogService>, call: Call) {
  return perArguments(
    (filter: Filter): CountLoader =>
      new DataLoader(async (names) => {
        const counts = names.map((name) => ProductCount[name]);
        const response = await client.countProducts({ filter, counts }, call);
        return names.map(() => response);
      }),
  );
}

/** Collections that ask for the same page share a loader, and so an RPC. */
function createPageLoaders(client: Client<typeof CatalogService>, call: Call) {
  return perArguments((page: { first?: number; after?: string }) =>
    oneLoader({
      fetch: async (collectionIds) =>
        (await client.batchListCollectionProducts({ ...page, collectionIds }, call)).pages,
      keyOf: ({ collectionId }) => collectionId,
    }),
  );
}
