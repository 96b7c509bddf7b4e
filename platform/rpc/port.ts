import * as http from "node:http";
import * as http2 from "node:http2";
import * as net from "node:net";
import * as tls from "node:tls";
import type { Dispose } from "../runtime/dispose.js";
import type { Lifecycle } from "../runtime/lifecycle.js";
import { keepAliveTimeoutMs, type ListenAddress, listen } from "../runtime/listen.js";
import { drainSessions } from "./draining.js";
import { maxSessionMemory } from "./http2-sessions.js";

export type PortRequest = http.IncomingMessage | http2.Http2ServerRequest;
export type PortResponse = http.ServerResponse | http2.Http2ServerResponse;

/** Serves HTTP/1.1 and HTTP/2 on one port, with or without TLS. */
export async function openPort(options: {
  address: ListenAddress;
  handler(request: PortRequest, response: PortResponse): void;
  lifecycle: Lifecycle;
  tls?: tls.TlsOptions;
}): Promise<Dispose> {
  const { handler, lifecycle } = options;
  const version1 = http.createServer({ keepAliveTimeout: keepAliveTimeoutMs }, handler);
  const version2 = http2.createServer({ maxSessionMemory }, handler);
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
