import { defineDomain } from "#platform/domain/define-domain";
import type { Runtime } from "#platform/domain/runtime";
import { CustomersService } from "#proto/customers/v1/customers_pb";
import { createLoaders } from "./graph/loaders.js";
import { resolvers } from "./graph/resolvers.js";
import { createHandlers } from "./service/handlers.js";
import { createPruner } from "./service/prune-expired.js";
import type { Tables } from "./service/tables.js";

export default defineDomain({
  service: CustomersService,
  folder: new URL(".", import.meta.url),
  graph: { resolvers, createLoaders },
  backend: (runtime: Runtime<Tables>) => ({
    handlers: createHandlers(runtime),
    workers: [createPruner(runtime.database)],
  }),
});
