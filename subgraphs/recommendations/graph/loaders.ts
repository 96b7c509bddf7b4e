import DataLoader from "dataloader";
import { oneLoader, perArguments } from "#platform/graphql/loaders";
import type { Call } from "#platform/rpc/call";
import type { Client } from "#platform/rpc/client";
import type { CatalogService } from "#proto/catalog/v1/catalog_pb";
import type { RecommendationsService } from "#proto/recommendations/v1/recommendations_pb";

export type Loaders = ReturnType<typeof createLoaders>;

interface Clients {
  recommendations: Client<typeof RecommendationsService>;
  catalog: Client<typeof CatalogService>;
}

/** The schema's default, which an explicit null passes over. */
const usualCount = 4;

const mostBaskets = 250;

/** Asked for beyond `first`, to take the place of products that the catalog no longer shows. */
const spare = 8;

export function createLoaders({ recommendations, catalog }: Clients, call: Call) {
  // Without the token, so that staff are not recommended unpublished products either.
  const anonymous = { ...call, token: undefined };
  const products = oneLoader({
    fetch: async (ids) => (await catalog.batchGetProducts({ ids }, anonymous)).products,
    keyOf: (product) => product.id,
  });
  const variants = oneLoader({
    fetch: async (ids) => (await catalog.batchGetVariants({ ids }, anonymous)).variants,
    keyOf: (variant) => variant.id,
  });

  /** The service's replica of the catalog may be behind, so the catalog has the last word. */
  async function onlyPublished(ids: string[], first: number) {
    const found = await Promise.all(ids.map((id) => products.load(id)));
    return found.flatMap((product) => (product ? [{ id: product.id }] : [])).slice(0, first);
  }

  async function recommend(keys: readonly string[][], first: number) {
    const baskets = keys.map((productIds) => ({ productIds }));
    const reply = await recommendations.batchGetRecommendations({ baskets, first, spare }, call);
    return Promise.all(reply.recommendations.map((list) => onlyPublished(list.productIds, first)));
  }

  return {
    forProducts: perArguments(
      ({ first = usualCount }: { first?: number }) =>
        new DataLoader((keys: readonly string[][]) => recommend(keys, first), {
          cache: false,
          maxBatchSize: mostBaskets,
        }),
    ),
    async bestSellers({ first = usualCount }: { first?: number }) {
      const { productIds } = await recommendations.listBestSellers({ first, spare }, call);
      return onlyPublished(productIds, first);
    },
    async productIdsOf(lines: { variantId: string }[]) {
      const found = await Promise.all(lines.map(({ variantId }) => variants.load(variantId)));
      return found.flatMap((variant) => (variant ? [variant.productId] : []));
    },
  };
}
