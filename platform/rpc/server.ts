import * as http from "node:http";
import * as http2 from "node:http2";
import * as net from "node:net";
import * as tls from "node:tls";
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
import { keepAliveTimeoutMs, type ListenAddress, listen } from "../runtime/listen.js";
import { type Call, newCall } from "./call.js";
import { type Channel, isServerStreaming, isUnary } from "./channel.js";
import { drainSessions, withDrainedStreams } from "./draining.js";
import { routeHealth } from "./health.js";
import { routeReflection } from "./reflection.js";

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
  tls?: tls.TlsOptions;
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
  const handler = withReadiness(lifecycle, adapter);
  const version1 = http.createServer({ keepAliveTimeout: keepAliveTimeoutMs }, handler);
  const version2 = http2.createServer(handler);
  const closeSessions = drainSessions(version2, lifecycle);
  const server = options.tls
    ? createSecureServer(options.tls, version1, version2)
    : net.createServer({ noDelay: true }, (socket) => handOver(socket, version1, version2));
  const sockets = new Set<net.Socket>();
  server.on("connection", (socket: net.Socket) => {
    sockets.add(socket);
    socket.on("close", () => sockets.delete(socket));
    socket.on("error", () => socket.destroy());
  });
  await listen(server, options.address);
  return async () => {
    const closed = new Promise((resolve) => server.close(resolve));
    await closeSessions();
    for (const socket of sockets) {
      socket.destroy();
    }
    await closed;
  };
}

function createSecureServer(
  options: tls.TlsOptions,
  version1: http.Server,
  version2: http2.Http2Server,
): net.Server {
  const offered = { ...options, noDelay: true, ALPNProtocols: ["h2", "http/1.1"] };
  return tls.createServer(offered, (socket) => {
    const server: net.Server = socket.alpnProtocol === "h2" ? version2 : version1;
    server.emit("connection", socket);
  });
}

/** Node cannot tell the two versions apart without TLS, but HTTP/2 always opens with "PRI". */
function handOver(socket: net.Socket, version1: http.Server, version2: http2.Http2Server): void {
  const opening: Buffer | null = socket.read(3);
  if (opening === null) {
    socket.once("readable", () => handOver(socket, version1, version2));
    return;
  }
  socket.unshift(opening);
  const server: net.Server = opening.toString("latin1") === "PRI" ? version2 : version1;
  server.emit("connection", socket);
}

function route(router: ConnectRouter, service: DescService, channel: Channel): void {
  for (const method of service.methods) {
    if (isUnary(method)) {
      router.rpc(method, (request, context) => channel.unary(method, request, callOf(context)));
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
