import { DeleteReviewDocument, WriteReviewDocument } from "../operations.generated.js";
import type { Resolvers } from "../types.generated.js";

export const reviewResolvers: Resolvers = {
  Mutation: {
    writeReview: async (_root, args, { shop }) =>
      (await shop.asVisitor.mutate(WriteReviewDocument, args)).data.payload,
    deleteReview: async (_root, args, { shop }) =>
      (await shop.asVisitor.mutate(DeleteReviewDocument, args)).data.payload,
  },
  Rating: {
    formatted: ({ average }, _args, { formats }) => (average ? formats.average(average) : null),
  },
  Review: {
    hidden: ({ status }) => status === "HIDDEN",
  },
};
