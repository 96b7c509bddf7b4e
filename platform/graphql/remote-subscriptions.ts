import { randomUUID } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import { type Client, createClient, MessageType, stringifyMessage } from "graphql-ws";
import { WebSocket } from "ws";
import { type Call, headersOf } from "../rpc/call.js";
import { unavailable } from "../rpc/refusal.js";
import type { Dispose } from "../runtime/dispose.js";
import { createQueue } from "../runtime/queue.js";
import type { Grant } from "./credit.js";
import { graphError } from "./errors.js";
import type { Graph, GraphRequest, GraphResult } from "./graph.js";
import { type Limits, limitError } from "./limits.js";

/** How many results may wait here for one reader. */
const window = 16;
/** More than a subscribe message takes for its id, type, field names and credit. */
const envelopeBytes = 256;
/** The server pings every 15 seconds. */
const longestSilenceMs = 40_000;
const tooBig = 1009;

interface Line {
  client: Client;
  streams: number;
  grant(grant: Grant): void;
}

/**
 * Subscriptions share WebSockets, each with its own credentials, and start again by themselves
 * when their socket is lost. A slow reader holds back its own stream only.
 */
export function createRemoteSubscriptions(options: {
  url: string;
  limits: Limits;
  reconnects?: boolean;
}): {
  subscribe: Graph["subscribe"];
  dispose: Dispose;
} {
  const { url, limits, reconnects = true } = options;
  const lines: Line[] = [];
  let isDisposed = false;

  function freeLine(): Line {
    const line =
      lines.find(({ streams }) => streams < limits.STOA_MAX_SOCKET_OPERATIONS) ?? createLine(url);
    if (!lines.includes(line)) {
      lines.push(line);
    }
    return line;
  }

  return {
    async *subscribe(request, call) {
      // The server would close the socket, and with it the streams of other callers.
      if (messageBytes(request, call) > limits.STOA_MAX_BODY_BYTES) {
        yield { errors: [limitError(limits, "STOA_MAX_BODY_BYTES", "The subscription's size is")] };
        return;
      }
      for (let failures = 0; !call.signal?.aborted && !isDisposed; failures += 1) {
        const { isLost, heard } = yield* follow(freeLine(), request, call);
        if (!isLost) {
          return;
        }
        if (!reconnects) {
          throw unavailable("The server");
        }
        failures = heard > 0 ? 0 : failures;
        await delay(Math.min(100 * 2 ** failures, 1000), undefined, { ref: false });
      }
    },
    async dispose() {
      isDisposed = true;
      await Promise.allSettled(lines.map(({ client }) => client.dispose()));
    },
  };
}

function messageBytes({ query, variables, operationName }: GraphRequest, call: Call): number {
  const content = JSON.stringify([query, variables, operationName, headersOf(call)]);
  return Buffer.byteLength(content) + envelopeBytes;
}

function createLine(url: string): Line {
  let socket: WebSocket | undefined;
  const client = createClient({
    url,
    webSocketImpl: WebSocket,
    lazyCloseTimeout: 10_000,
    retryAttempts: 0,
    on: {
      connected(opened) {
        if (opened instanceof WebSocket) {
          socket = opened;
          closeWhenSilent(opened);
        }
      },
    },
  });
  return {
    client,
    streams: 0,
    grant: (payload) => socket?.send(stringifyMessage({ type: MessageType.Ping, payload })),
  };
}

/** A server whose machine has vanished closes nothing, and its streams would wait for ever. */
function closeWhenSilent(socket: WebSocket): void {
  const timer = setTimeout(() => socket.terminate(), longestSilenceMs).unref();
  socket.on("ping", () => timer.refresh());
  socket.on("message", () => timer.refresh());
  socket.once("close", () => clearTimeout(timer));
}

/** Follows a subscription for as long as one socket lasts. */
async function* follow(line: Line, { query, variables, operationName }: GraphRequest, call: Call) {
  const outcome = { isLost: false, heard: 0 };
  const credit: Grant = { stream: randomUUID(), results: window };
  // The error that ends a stream may come on top of a full window.
  const results = createQueue<GraphResult>({ limit: window + 1, signal: call.signal });
  const unsubscribe = line.client.subscribe(
    { query, variables, operationName, extensions: { ...headersOf(call), credit } },
    {
      next: results.push,
      complete: results.end,
      error(reason) {
        const errors = Array.isArray(reason) ? reason : sizeRefusal(reason);
        if (errors) {
          results.push({ errors });
        }
        outcome.isLost = !errors;
        results.end();
      },
    },
  );
  line.streams += 1;
  try {
    for await (const result of results) {
      outcome.heard += 1;
      if (outcome.heard % (window / 2) === 0) {
        line.grant({ ...credit, results: window / 2 });
      }
      yield result;
    }
    return outcome;
  } finally {
    line.streams -= 1;
    unsubscribe();
  }
}

/** Where the server's limit is below ours, to try again would close the socket each time. */
function sizeRefusal(event: unknown) {
  const isTooBig = event instanceof Object && "code" in event && event.code === tooBig;
  return isTooBig ? [graphError("UNAVAILABLE", "The connection was closed.")] : undefined;
}
