import type { IncomingMessage, Server } from "node:http";
import type { Duplex } from "node:stream";
import { CloseCode, handleProtocols } from "graphql-ws";
import { WebSocket, WebSocketServer } from "ws";
import { pathOf } from "../../http/messages.js";
import type { Dispose } from "../../runtime/dispose.js";
import type { Lifecycle } from "../../runtime/lifecycle.js";
import type { Log } from "../../telemetry/log.js";
import type { Limits } from "../limits.js";
import { createSocketOperations } from "./operations.js";
import { createSocketProtocol, type RunOperation } from "./protocol.js";

const pingIntervalMs = 15_000;
const goingAway = 1001;
const tooBig = 1009;
const longestReasonBytes = 123;

/** Serves graphql-ws. */
export function attachWebSocket(
  server: Server,
  options: {
    paths: readonly string[];
    run: RunOperation;
    /** Whether to accept a connection. All are accepted when absent. */
    accepts?(upgrade: IncomingMessage): boolean;
    lifecycle: Lifecycle;
    limits: Limits;
    log: Log;
  },
): Dispose {
  const { paths, run, accepts, lifecycle, limits, log } = options;
  const protocol = createSocketProtocol(run);
  const sockets = createSocketServer(limits.STOA_MAX_BODY_BYTES);

  function serve(socket: WebSocket, upgrade: IncomingMessage): void {
    const operations = createSocketOperations(limits);
    function fail(error: unknown): void {
      // graphql-ws throws at a message that only a server may send, though the fault is the client's.
      if (error instanceof Error && error.message.startsWith("Unexpected message of type")) {
        socket.close(CloseCode.BadRequest, error.message);
        return;
      }
      log.error({ err: error }, "websocket failed");
      socket.close(CloseCode.InternalServerError, "Internal error.");
    }
    const closed = protocol.opened(
      {
        protocol: socket.protocol,
        // This settles once the kernel has the message, so a slow reader holds its streams back.
        send: (data) => new Promise((resolve) => socket.send(data, () => resolve())),
        // A reason may quote the client's id. At one too long, ws throws and never closes.
        close: (code, reason = "") =>
          socket.close(code, Buffer.byteLength(reason) > longestReasonBytes ? undefined : reason),
        onMessage: (handle) => socket.on("message", (data) => handle(String(data)).catch(fail)),
      },
      { upgrade, operations, starting: new Map() },
    );
    // A client's bad frame is not our failure, and ws closes the socket by itself.
    socket.on("error", (error) => log.debug({ reason: error.message }, "websocket refused"));
    // Each has its own timer: to ping thousands in one go would stall every request.
    const pings = setInterval(ping, pingIntervalMs, socket);
    socket.once("close", (code, reason) => {
      clearInterval(pings);
      closed(code, String(reason)).catch(fail);
      operations.abortAll();
    });
  }

  server.on("upgrade", (request, socket, head) => {
    if (!paths.includes(pathOf(request))) {
      refuse(socket, "404 Not Found");
    } else if (!lifecycle.isServing()) {
      refuse(socket, "503 Service Unavailable");
    } else if (accepts && !accepts(request)) {
      refuse(socket, "403 Forbidden");
    } else {
      sockets.handleUpgrade(request, socket, head, serve);
    }
  });

  return () => closeAll(sockets);
}

/** A pong that is late may only be a slow reader's. TCP ends a dead peer once it has data to send. */
function ping(socket: WebSocket): void {
  if (socket.bufferedAmount === 0) {
    socket.ping();
  }
}

function createSocketServer(maxPayload: number): WebSocketServer {
  // ws gives no reason when it refuses a message for its size.
  class ExplainingSocket extends WebSocket {
    override close(code?: number, reason?: string | Buffer): void {
      const excess = `The message is over the limit of ${maxPayload} bytes (STOA_MAX_BODY_BYTES).`;
      super.close(code, code === tooBig ? excess : reason);
    }
  }
  return new WebSocketServer({
    noServer: true,
    maxPayload,
    handleProtocols,
    WebSocket: ExplainingSocket,
  });
}

function refuse(socket: Duplex, status: string): void {
  socket.on("error", () => socket.destroy());
  socket.end(`HTTP/1.1 ${status}\r\nconnection: close\r\ncontent-length: 0\r\n\r\n`, () =>
    socket.destroy(),
  );
}

async function closeAll(sockets: WebSocketServer): Promise<void> {
  const closed = new Promise((resolve) => sockets.close(resolve));
  for (const socket of sockets.clients) {
    socket.close(goingAway, "Going away");
  }
  const cutOff = setTimeout(() => {
    for (const socket of sockets.clients) {
      socket.terminate();
    }
  }, 1000);
  await closed;
  clearTimeout(cutOff);
}
