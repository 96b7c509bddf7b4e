import type { DescService } from "@bufbuild/protobuf";
import { Code, ConnectError, type ConnectRouter } from "@connectrpc/connect";
import {
  Health,
  HealthCheckResponse_ServingStatus as Status,
} from "../../proto/gen/grpc/health/v1/health_pb.js";
import type { Lifecycle } from "../runtime/lifecycle.js";

/**
 * Says what `/ready` says. It asks nothing of PostgreSQL or NATS: their outage would take
 * every instance out at once, and restarting an instance would not mend it.
 */
export function routeHealth(
  router: ConnectRouter,
  service: DescService,
  lifecycle: Lifecycle,
): void {
  const status = () => (lifecycle.phase() === "ready" ? Status.SERVING : Status.NOT_SERVING);
  const isKnown = (name: string) => name === "" || name === service.typeName;
  router.service(Health, {
    check(request) {
      if (!isKnown(request.service)) {
        throw new ConnectError(`This server has ${service.typeName} only.`, Code.NotFound);
      }
      return { status: status() };
    },
    async *watch(request, { signal }) {
      yield { status: isKnown(request.service) ? status() : Status.SERVICE_UNKNOWN };
      await whileReady(lifecycle, signal);
      signal.throwIfAborted();
      yield { status: Status.NOT_SERVING };
    },
  });
}

async function whileReady(lifecycle: Lifecycle, signal: AbortSignal): Promise<void> {
  let forget = () => {};
  if (lifecycle.phase() === "ready" && !signal.aborted) {
    await new Promise((resolve) => {
      forget = lifecycle.on("leaving", () => resolve(undefined));
      signal.addEventListener("abort", resolve);
    });
  }
  forget();
}
