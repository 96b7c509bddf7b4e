import { oneLoader, perArguments } from "#platform/graphql/loaders";
import type { Call } from "#platform/rpc/call";
import type { Client } from "#platform/rpc/client";
import type { ReviewsService } from "#proto/reviews/v1/reviews_pb";

export type Loaders = ReturnType<typeof createLoaders>;

export function createLoaders(client: Client<typeof ReviewsService>, call: Call) {
  return {
    rating: oneLoader({
      fetch: async (productIds) => (await client.batchGetRatings({ productIds }, call)).ratings,
      keyOf: (rating) => rating.productId,
    }),
    myReview: oneLoader({
      fetch: async (productIds) => (await client.batchGetMyReviews({ productIds }, call)).reviews,
      keyOf: (review) => review.productId,
    }),
    reviews: perArguments((page: { first?: number; after?: string }) =>
      oneLoader({
        fetch: async (productIds) =>
          (await client.batchListProductReviews({ ...page, productIds }, call)).pages,
        keyOf: ({ productId }) => productId,
      }),
    ),
  };
}
