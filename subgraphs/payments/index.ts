import { defineDomain } from "#platform/domain/define-domain";
import type { Runtime } from "#platform/domain/runtime";
import { PaymentsService } from "#proto/payments/v1/payments_pb";
import { createLoaders } from "./graph/loaders.js";
import { resolvers } from "./graph/resolvers.js";
import { createContext } from "./service/context.js";
import { customerErasure } from "./service/erase-customer.js";
import { createHandlers } from "./service/handlers.js";
import { createWebhookRoutes } from "./service/receive-webhook.js";
import { createReconciler } from "./service/reconcile-payments.js";
import type { Tables } from "./service/tables.js";

export default defineDomain({
  service: PaymentsService,
  folder: new URL(".", import.meta.url),
  graph: { resolvers, createLoaders },
  backend(runtime: Runtime<Tables>) {
    const context = createContext(runtime);
    return {
      handlers: createHandlers(context),
      consumers: [customerErasure],
      workers: [createReconciler(context)],
      routes: createWebhookRoutes(context),
    };
  },
});
