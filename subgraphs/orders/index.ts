import { defineDomain } from "#platform/domain/define-domain";
import type { Runtime } from "#platform/domain/runtime";
import { OrdersService } from "#proto/orders/v1/orders_pb";
import { createLoaders } from "./graph/loaders.js";
import { resolvers } from "./graph/resolvers.js";
import { createConsumers } from "./service/consumers.js";
import { createHandlers } from "./service/handlers.js";
import { createReplicaReconciler } from "./service/reconcile-replica.js";
import { createSagaRunner } from "./service/saga/runner.js";
import type { Tables } from "./service/tables.js";

export default defineDomain({
  service: OrdersService,
  folder: new URL(".", import.meta.url),
  graph: { resolvers, createLoaders },
  backend(runtime: Runtime<Tables>) {
    const sagas = createSagaRunner(runtime);
    return {
      handlers: createHandlers(runtime, sagas),
      consumers: createConsumers(sagas),
      workers: [sagas.worker, createReplicaReconciler(runtime)],
      dispose: sagas.dispose,
    };
  },
});
