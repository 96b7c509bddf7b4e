import { defineSubgraph } from "#platform/domain/define-subgraph";
import { ReviewsService } from "#proto/reviews/v1/reviews_pb";
import { createLoaders } from "./graph/loaders.js";
import { resolvers } from "./graph/resolvers.js";

export default defineSubgraph({
  service: ReviewsService,
  folder: new URL(".", import.meta.url),
  graph: { resolvers, createLoaders },
});
