import { defineDomain } from "#platform/domain/define-domain";
import type { Runtime } from "#platform/domain/runtime";
import { ShippingService } from "#proto/shipping/v1/shipping_pb";
import { createLoaders } from "./graph/loaders.js";
import { resolvers } from "./graph/resolvers.js";
import { customerErasure } from "./service/erase-customer.js";
import { createHandlers } from "./service/handlers.js";
import type { Tables } from "./service/tables.js";

export default defineDomain({
  service: ShippingService,
  folder: new URL(".", import.meta.url),
  graph: { resolvers, createLoaders },
  backend: (runtime: Runtime<Tables>) => ({
    handlers: createHandlers(runtime),
    consumers: [customerErasure],
  }),
});
