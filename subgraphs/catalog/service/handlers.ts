import type { Runtime } from "#platform/domain/runtime";
import type { Handlers } from "#platform/rpc/method";
import type { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { createBrowseHandlers } from "./browse/handlers.js";
import { createCollectionHandlers } from "./collection-handlers.js";
import { createProductHandlers } from "./product-handlers.js";
import { createProductReader } from "./product-reader.js";
import { createRepublisher } from "./republish.js";
import type { Tables } from "./tables.js";
import { createTransferHandlers } from "./transfer/handlers.js";

export function createHandlers(runtime: Runtime<Tables>): Handlers<typeof CatalogService> {
  const { database, settings } = runtime;
  const readProducts = createProductReader(database.sql, settings.STOA_CURRENCY);
  return {
    ...createProductHandlers(runtime, readProducts),
    ...createBrowseHandlers(runtime, readProducts),
    ...createCollectionHandlers(runtime),
    ...createTransferHandlers(runtime),
    republishEvents: createRepublisher(database.sql, settings.STOA_CURRENCY),
  };
}
