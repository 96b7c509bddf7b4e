import { CloseCode, createClient, type SubscribePayload } from "graphql-ws";
import { WebSocket } from "ws";
import type { Dispose } from "../../runtime/dispose.js";
import { createQueue } from "../../runtime/queue.js";
import { graphError } from "../errors.js";
import type { GraphResult } from "../graph.js";
import { readResult } from "./result.js";

const normalClosure = 1000;
const checkIntervalMs = 15_000;
const acknowledgementTimeoutMs = 10_000;

/** The server or the network went away, or was too slow. Any other code would only come again. */
const passingCloseCodes = new Set<unknown>([
  ...[normalClosure, 1001, 1005, 1006, 1012, 1013, 1014],
  CloseCode.ConnectionInitialisationTimeout,
  CloseCode.ConnectionAcknowledgementTimeout,
]);

/** What ws says of an upgrade that was answered, but neither accepted nor put off. */
const refusedUpgrade = /Unexpected server response: (?!5|408|429)|subprotocol/;

const refusal = [graphError("UNAVAILABLE", "The server would not go on with the subscription.")];

/** A subscription for as long as one socket lasts. */
export type Attempt = AsyncGenerator<GraphResult, { isLost: boolean; heard: number }>;

/** Keeps a server from getting further ahead of a reader than `mostWaiting` results. */
export interface Pace {
  mostWaiting: number;
  onArrived?(socket: WebSocket): void;
  onRead(socket: WebSocket): void;
}

/** A graphql-ws connection, which opens when it is needed. */
export interface Line {
  follow(payload: SubscribePayload, options: { pace: Pace; signal?: AbortSignal }): Attempt;
  dispose: Dispose;
}

export function createLine(options: {
  url: string;
  /** Servers look for credentials in the upgrade or in the connection's parameters, so both. */
  headers?: Record<string, string>;
  /** How long it stays open after its last subscription. */
  lingerMs?: number;
}): Line {
  const { url, headers, lingerMs } = options;
  let socket: WebSocket | undefined;

  class LineSocket extends WebSocket {
    constructor(address: string, protocol: string) {
      super(address, protocol, { headers });
      socket = this;
      closeWhenSilent(this);
    }
  }

  const client = createClient({
    url,
    webSocketImpl: LineSocket,
    connectionParams: headers,
    connectionAckWaitTimeout: acknowledgementTimeoutMs,
    lazyCloseTimeout: lingerMs,
    retryAttempts: 0,
  });

  return {
    async *follow(payload, { pace, signal }) {
      const outcome = { isLost: false, heard: 0 };
      // The error that ends a stream may come on top of all that may wait.
      const results = createQueue<GraphResult>({ limit: pace.mostWaiting + 1, signal });
      const unsubscribe = client.subscribe(payload, {
        next(result) {
          results.push(resultOf(result));
          if (socket) {
            pace.onArrived?.(socket);
          }
        },
        error(reason) {
          outcome.isLost = isPassing(reason);
          if (!outcome.isLost) {
            results.push(resultOf({ errors: reason }));
          }
          results.end();
        },
        complete: results.end,
      });
      try {
        for await (const result of results) {
          outcome.heard += 1;
          if (socket) {
            pace.onRead(socket);
          }
          yield result;
        }
        return outcome;
      } finally {
        socket?.resume();
        unsubscribe();
      }
    },
    async dispose() {
      // Left to itself, the client waits for a server that is slow to connect or to close.
      const disposed = client.dispose();
      socket?.close(normalClosure);
      socket?.terminate();
      await Promise.allSettled([disposed]);
    },
  };
}

function resultOf(given: unknown): GraphResult {
  try {
    return readResult(given).result;
  } catch {
    return { errors: refusal };
  }
}

/** A reason is a list of GraphQL errors, the client's own Error, or an event of the socket. */
function isPassing(reason: unknown): boolean {
  if (!(reason instanceof Object) || reason instanceof Error || Array.isArray(reason)) {
    return false;
  }
  return "message" in reason
    ? !refusedUpgrade.test(String(reason.message))
    : "code" in reason && passingCloseCodes.has(reason.code);
}

/**
 * A server that is frozen, or whose machine has vanished, closes nothing, and its streams would wait
 * for ever. One that is only quiet need not ping, but has to answer one.
 */
function closeWhenSilent(socket: WebSocket): void {
  let silentChecks = 0;
  const checks = setInterval(() => {
    silentChecks = socket.isPaused ? 0 : silentChecks + 1;
    if (silentChecks > 2) {
      socket.terminate();
    } else if (silentChecks === 2 && socket.readyState === WebSocket.OPEN) {
      socket.ping();
    }
  }, checkIntervalMs).unref();
  for (const event of ["message", "ping", "pong"]) {
    socket.on(event, () => {
      silentChecks = 0;
    });
  }
  socket.once("close", () => clearInterval(checks));
}
