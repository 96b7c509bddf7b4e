import { defineDomain } from "#platform/domain/define-domain";
import type { Runtime } from "#platform/domain/runtime";
import { CartsService } from "#proto/carts/v1/carts_pb";
import { createLoaders } from "./graph/loaders.js";
import { resolvers } from "./graph/resolvers.js";
import { customerErasure } from "./service/erase-customer.js";
import { createCartExpiry } from "./service/expire-carts.js";
import { createHandlers } from "./service/handlers.js";
import type { Tables } from "./service/tables.js";

export default defineDomain({
  service: CartsService,
  folder: new URL(".", import.meta.url),
  graph: { resolvers, createLoaders },
  backend: (runtime: Runtime<Tables>) => ({
    handlers: createHandlers(runtime),
    consumers: [customerErasure],
    workers: [createCartExpiry(runtime.database)],
  }),
});
