import { enumName } from "#platform/rpc/enums";
import { ReviewStatus } from "#proto/reviews/v1/reviews_pb";
import type { Resolvers } from "./types.generated.js";

export const resolvers: Resolvers = {
  Query: {
    review: async (_root, args, { client, call }) => (await client.getReview(args, call)).review,
    reviews(_root, { filter, ...page }, { client, call }) {
      const status = filter?.status && ReviewStatus[filter.status];
      const request = { ...page, filter: { ...filter, status } };
      return client.listReviews(request, call);
    },
  },
  Mutation: {
    writeReview: (_root, { input }, { client, call }) => client.writeReview(input, call),
    deleteReview: (_root, args, { client, call }) => client.deleteReview(args, call),
    hideReview: (_root, args, { client, call }) => client.hideReview(args, call),
    publishReview: (_root, args, { client, call }) => client.publishReview(args, call),
  },
  Product: {
    rating: ({ id }, _args, { loaders }) => loaders.rating.load(id),
    reviews: ({ id }, args, { loaders }) => loaders.reviews(args).load(id),
    myReview: ({ id }, _args, { loaders }) => loaders.myReview.load(id),
  },
  PersonalData: {
    reviews: async ({ customerId }, _args, { client, call }) =>
      (await client.exportReviews({ customerId }, call)).reviews,
  },
  Review: {
    product: ({ productId }) => ({ id: productId }),
    status: ({ status }) => enumName(ReviewStatus, status),
  },
  ReviewConnection: {
    nodes: ({ reviews }) => reviews,
  },
};
