import type { TlsOptions } from "node:tls";
import type { DescService } from "@bufbuild/protobuf";
import {
  type ConnectRouter,
  createContextKey,
  createContextValues,
  type HandlerContext,
} from "@connectrpc/connect";
import { connectNodeAdapter } from "@connectrpc/connect-node";
import { Health } from "../../proto/gen/grpc/health/v1/health_pb.js";
import { withReadiness } from "../http/readiness.js";
import type { ReadCall } from "../limits/client.js";
import type { Dispose } from "../runtime/dispose.js";
import { createLifecycle, type Lifecycle } from "../runtime/lifecycle.js";
import type { ListenAddress } from "../runtime/listen.js";
import { type Call, newCall } from "./call.js";
import { type Channel, isServerStreaming, isUnary } from "./channel.js";
import { withDrainedStreams } from "./draining.js";
import { routeHealth } from "./health.js";
import { openPort, type PortRequest, type PortResponse } from "./port.js";
import { routeReflection } from "./reflection.js";
import { fitTrailers } from "./refusal.js";
import { shortenEndlessTimeout } from "./timeouts.js";

export const largestRequestBytes = 4 * 1024 * 1024;

const arrivingCall = createContextKey<Call | undefined>(undefined);

/** Serves Connect, gRPC and gRPC-Web on one port, over HTTP/1.1 and HTTP/2. */
export async function serveRpc(options: {
  service: DescService;
  channel: Channel;
  address: ListenAddress;
  readCall: ReadCall;
  lifecycle?: Lifecycle;
  /** Without it, the port is cleartext. */
  tls?: TlsOptions;
}): Promise<Dispose> {
  const { lifecycle = createLifecycle() } = options;
  const adapter = connectNodeAdapter({
    routes(router) {
      route(router, options.service, withDrainedStreams(options.channel, lifecycle));
      routeHealth(router, options.service, lifecycle);
      routeReflection(router, [options.service, Health]);
    },
    contextValues: (request) => createContextValues().set(arrivingCall, options.readCall(request)),
    readMaxBytes: largestRequestBytes,
    // A misspelt field must not be dropped in silence.
    jsonOptions: { ignoreUnknownFields: false },
  });
  const handler = withReadiness(lifecycle, (request: PortRequest, response: PortResponse) => {
    shortenEndlessTimeout(request.headers);
    adapter(request, response);
  });
  return openPort({ ...options, handler, lifecycle });
}

function route(router: ConnectRouter, service: DescService, channel: Channel): void {
  for (const method of service.methods) {
    if (isUnary(method)) {
      router.rpc(method, (request, context) =>
        channel.unary(method, request, callOf(context)).catch((error) => {
          throw context.protocolName === "grpc" ? fitTrailers(error) : error;
        }),
      );
    } else if (isServerStreaming(method)) {
      router.rpc(method, (request, context) => channel.stream(method, request, callOf(context)));
    }
  }
}

function callOf(context: HandlerContext): Call {
  const timeoutMs = context.timeoutMs();
  return {
    ...newCall(context.values.get(arrivingCall)),
    deadline: timeoutMs === undefined ? undefined : Date.now() + timeoutMs,
    signal: context.signal,
  };
}
