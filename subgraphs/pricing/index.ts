import { defineDomain } from "#platform/domain/define-domain";
import type { Runtime } from "#platform/domain/runtime";
import { PricingService } from "#proto/pricing/v1/pricing_pb";
import { resolvers } from "./graph/resolvers.js";
import { customerErasure } from "./service/erase-customer.js";
import { createHandlers } from "./service/handlers.js";
import type { Tables } from "./service/tables.js";

export default defineDomain({
  service: PricingService,
  folder: new URL(".", import.meta.url),
  graph: { resolvers },
  backend: (runtime: Runtime<Tables>) => ({
    handlers: createHandlers(runtime),
    consumers: [customerErasure],
  }),
});
