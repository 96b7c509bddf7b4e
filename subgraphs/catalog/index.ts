import { defineDomain } from "#platform/domain/define-domain";
import type { Runtime } from "#platform/domain/runtime";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { createLoaders } from "./graph/loaders.js";
import { resolvers } from "./graph/resolvers.js";
import { createBrowseHandlers } from "./service/browse/handlers.js";
import { replicaConsumers } from "./service/browse/replicas.js";
import { createCollectionHandlers } from "./service/collection-handlers.js";
import { createProductHandlers } from "./service/product-handlers.js";
import { createProductReader } from "./service/product-reader.js";
import { createRepublisher } from "./service/republish.js";
import type { Tables } from "./service/tables.js";
import { createTransferHandlers } from "./service/transfer/handlers.js";

export default defineDomain({
  service: CatalogService,
  folder: new URL(".", import.meta.url),
  graph: { resolvers, createLoaders },
  backend(runtime: Runtime<Tables>) {
    const { database, settings } = runtime;
    const readProducts = createProductReader(database.sql, settings.STOA_CURRENCY);
    return {
      handlers: {
        ...createProductHandlers(runtime, readProducts),
        ...createBrowseHandlers(runtime, readProducts),
        ...createCollectionHandlers(runtime),
        ...createTransferHandlers(runtime),
        republishEvents: createRepublisher(database.sql, settings.STOA_CURRENCY),
      },
      consumers: replicaConsumers,
    };
  },
});
