import { type Loader, manyLoader, oneLoader } from "#platform/graphql/loaders";
import type { Call } from "#platform/rpc/call";
import type { Client } from "#platform/rpc/client";
import type { CatalogService, CollectionProductsPage } from "#proto/catalog/v1/catalog_pb";

export type Loaders = ReturnType<typeof createLoaders>;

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
  };
}

/** Collections that ask for the same page share a loader, and so an RPC. */
function createPageLoaders(client: Client<typeof CatalogService>, call: Call) {
  const loaders = new Map<string, Loader<CollectionProductsPage | undefined>>();
  return (page: { first?: number; after?: string }) => {
    const key = JSON.stringify(page);
    const loader =
      loaders.get(key) ??
      oneLoader({
        fetch: async (collectionIds) =>
          (await client.batchListCollectionProducts({ ...page, collectionIds }, call)).pages,
        keyOf: ({ collectionId }) => collectionId,
      });
    loaders.set(key, loader);
    return loader;
  };
}
