import * as http from "node:http";
import * as https from "node:https";
import type { SecureContextOptions } from "node:tls";
import type { Transport } from "@connectrpc/connect";
import {
  createConnectTransport,
  createGrpcTransport,
  createGrpcWebTransport,
} from "@connectrpc/connect-node";
import type { Environment } from "../config/settings.js";
import { createHttp2Sessions } from "./http2-sessions.js";
import { type Protocol, protocolOf } from "./settings.js";
import { readTls } from "./tls.js";

/** How a service is called, wherever it is. */
export interface Dialling {
  protocol: Protocol;
  tls: SecureContextOptions;
}

export function diallingOf(domain: string, environment: Environment): Dialling {
  return { protocol: protocolOf(domain, environment), tls: readTls(environment).calling };
}

/** gRPC goes over one HTTP/2 connection, and the others over kept-alive HTTP/1.1 ones. */
export function openTransport(options: Dialling & { url: string }): {
  transport: Transport;
  dispose(): void;
} {
  const { url, protocol, tls } = options;
  const shared = { baseUrl: url, acceptCompression: [] };
  if (protocol === "grpc") {
    const sessionManager = createHttp2Sessions(url, tls);
    const transport = createGrpcTransport({ ...shared, sessionManager });
    return { transport, dispose: sessionManager.dispose };
  }
  // With a timeout, the agent drops an idle connection before the server's Keep-Alive hint ends.
  const pooling = { keepAlive: true, timeout: 60_000 };
  const isSecure = new URL(url).protocol === "https:";
  const agent = isSecure ? new https.Agent({ ...pooling, ...tls }) : new http.Agent(pooling);
  const create = protocol === "grpc-web" ? createGrpcWebTransport : createConnectTransport;
  const transport = create({
    ...shared,
    httpVersion: "1.1",
    nodeOptions: { agent },
    useBinaryFormat: protocol !== "connect-json",
  });
  return { transport, dispose: () => agent.destroy() };
}
