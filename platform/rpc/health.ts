import { once } from "node:events";
import type { DescService } from "@bufbuild/protobuf";
import { Code, ConnectError, type ConnectRouter } from "@connectrpc/connect";
import {
  Health,
  HealthCheckResponse_ServingStatus as Status,
} from "../../proto/gen/grpc/health/v1/health_pb.js";

/**
 * Says that the process serves. It asks nothing of PostgreSQL or NATS: their outage would take
 * every instance out at once, and restarting an instance would not mend it.
 */
export function routeHealth(router: ConnectRouter, service: DescService): void {
  const isKnown = (name: string) => name === "" || name === service.typeName;
  router.service(Health, {
    check(request) {
      if (!isKnown(request.service)) {
        throw new ConnectError(`This server has ${service.typeName} only.`, Code.NotFound);
      }
      return { status: Status.SERVING };
    },
    async *watch(request, { signal }) {
      yield { status: isKnown(request.service) ? Status.SERVING : Status.SERVICE_UNKNOWN };
      if (!signal.aborted) {
        await once(signal, "abort");
      }
      signal.throwIfAborted();
    },
  });
}
