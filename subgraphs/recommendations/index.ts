import { defineSubgraph } from "#platform/domain/define-subgraph";
import { channelOf } from "#platform/rpc/channel-of";
import { createClient } from "#platform/rpc/client";
import type { Component } from "#platform/runtime/host";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { RecommendationsService } from "#proto/recommendations/v1/recommendations_pb";
import { createLoaders } from "./graph/loaders.js";
import { resolvers } from "./graph/resolvers.js";

export default {
  start(host) {
    const catalog = createClient(CatalogService, channelOf(host, "catalog"));
    return defineSubgraph({
      service: RecommendationsService,
      folder: new URL(".", import.meta.url),
      graph: {
        resolvers,
        createLoaders: (recommendations, call) => createLoaders({ recommendations, catalog }, call),
      },
    }).start(host);
  },
} satisfies Component;
