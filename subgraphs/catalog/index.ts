import { defineDomain } from "#platform/domain/define-domain";
import type { Runtime } from "#platform/domain/runtime";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { createLoaders } from "./graph/loaders.js";
import { resolvers } from "./graph/resolvers.js";
import { replicaConsumers } from "./service/browse/replicas.js";
import { createHandlers } from "./service/handlers.js";
import type { Tables } from "./service/tables.js";

export default defineDomain({
  service: CatalogService,
  folder: new URL(".", import.meta.url),
  graph: { resolvers, createLoaders },
  backend: (runtime: Runtime<Tables>) => ({
    handlers: createHandlers(runtime),
    consumers: replicaConsumers,
  }),
});
