import * as http2 from "node:http2";
import type { SecureContextOptions } from "node:tls";
import type { GrpcTransportOptions } from "@connectrpc/connect-node";

type SessionManager = NonNullable<GrpcTransportOptions["sessionManager"]>;

interface Connection {
  session: http2.ClientHttp2Session;
  /** The streams whose reply has not ended. */
  waiting: Set<http2.ClientHttp2Stream>;
}

const pingTimeoutMs = 1000;
const keepAliveMs = 30_000;
// A connection has 2^31 stream ids. Node keeps one that has run out, and fails every call on it.
const lastStreamId = 2 ** 30;

/**
 * In megabytes. Node counts what waits to be sent, and above the limit it resets every new stream.
 * With its default of 10, one large export would fail the calls beside it.
 */
export const maxSessionMemory = 256;

/**
 * Keeps one HTTP/2 connection to a server, and replaces it when it ends. Connect's own manager
 * stops listening to a connection that it has let go, whose next error then ends the process.
 */
export function createHttp2Sessions(
  url: string,
  tls: SecureContextOptions,
): SessionManager & { dispose(): void } {
  const authority = new URL(url).origin;
  const sessions = new Set<http2.ClientHttp2Session>();
  let current: Connection | undefined;
  let probing: Promise<void> | undefined;

  function connect(): Connection {
    const session = http2.connect(authority, { ...tls, maxSessionMemory });
    sessions.add(session);
    session.on("connect", (_, socket) => socket.setKeepAlive(true, keepAliveMs));
    // Each open stream is given the error too.
    session.on("error", () => {});
    session.on("close", () => sessions.delete(session));
    return { session, waiting: new Set() };
  }

  return {
    authority,
    async request(method, path, headers, options) {
      // A write that is lost on a dead connection cannot be told from one that was carried out,
      // so a connection with nothing on it must first show that it is alive.
      if (isOpen(current) && current.waiting.size === 0) {
        probing ??= dropIfSilent(current.session).finally(() => {
          probing = undefined;
        });
        await probing;
      }
      const connection = isOpen(current) ? current : connect();
      current = connection;
      const target = { ...headers, ":method": method, ":path": path };
      const stream = connection.session.request(target, options);
      if ((stream.id ?? 0) > lastStreamId) {
        current = undefined;
        stream.once("close", () => connection.session.close());
      }
      const forget = () => connection.waiting.delete(stream);
      connection.waiting.add(stream);
      return stream.once("end", forget).once("close", forget);
    },
    notifyResponseByteRead() {},
    dispose() {
      for (const session of sessions) {
        // Without an error, its open streams would wait for their deadlines.
        session.destroy(new Error("The connection was closed."));
      }
    },
  };
}

function isOpen(connection: Connection | undefined): connection is Connection {
  return connection !== undefined && !connection.session.closed && !connection.session.destroyed;
}

async function dropIfSilent(session: http2.ClientHttp2Session): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const hasAnswered = await new Promise<boolean>((resolve) => {
    timer = setTimeout(resolve, pingTimeoutMs, false);
    session.ping((error) => resolve(!error));
  });
  clearTimeout(timer);
  if (!hasAnswered) {
    session.destroy();
  }
}
