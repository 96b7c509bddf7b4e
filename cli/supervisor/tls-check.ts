import { once } from "node:events";
import { duplexPair } from "node:stream";
import { connect, createServer } from "node:tls";
import type { Tls } from "#platform/rpc/tls";
import { localUrl } from "#platform/runtime/host";
import { reasonOf } from "#platform/telemetry/log";

/**
 * Why the shop's processes could not call each other with these certificates, if they could not.
 * Each call would only say that its service is unavailable. The handshake stays in memory.
 */
export async function findTlsProblem(tls: Tls, listenHost: string): Promise<string | undefined> {
  if (!tls.serving) {
    return undefined;
  }
  const { hostname } = new URL(localUrl({ host: listenHost, port: 1 }, "rpc"));
  const host = hostname.replace(/^\[|\]$/g, "");
  const [near, far] = duplexPair();
  const server = createServer({ ...tls.serving, rejectUnauthorized: false });
  const accepted = once(server, "secureConnection");
  server.emit("connection", far);
  const client = connect({ ...tls.calling, socket: near, host });
  try {
    const [[socket]] = await Promise.all([accepted, once(client, "secureConnect")]);
    if (tls.serving.requestCert && !socket.authorized) {
      const remedy = "Set STOA_TLS_CLIENT_CERT_FILE to one that STOA_TLS_CLIENT_CA_FILE issued.";
      return `Services would refuse each other's certificate (${socket.authorizationError}). ${remedy}`;
    }
    return undefined;
  } catch (error) {
    const remedy = `It must name ${host}, and STOA_TLS_CA_FILE must hold its authority.`;
    return `Services would not trust STOA_TLS_CERT_FILE (${reasonOf(error)}). ${remedy}`;
  } finally {
    client.destroy();
    far.destroy();
  }
}
