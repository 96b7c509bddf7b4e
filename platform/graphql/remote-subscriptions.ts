import { randomUUID } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import { type Client, createClient, MessageType, stringifyMessage } from "graphql-ws";
import { WebSocket } from "ws";
import { type Call, headersOf } from "../rpc/call.js";
import type { Dispose } from "../runtime/dispose.js";
import { createQueue } from "../runtime/queue.js";
import type { Grant } from "./credit.js";
import { graphError } from "./errors.js";
import type { Graph, GraphRequest, GraphResult } from "./graph.js";

/** How many results may wait here for one reader. */
const window = 16;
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
export function createRemoteSubscriptions(options: { url: string; streamsPerSocket: number }): {
  subscribe: Graph["subscribe"];
  dispose: Dispose;
} {
  const { url, streamsPerSocket } = options;
  const lines: Line[] = [];
  let isDisposed = false;

  function freeLine(): Line {
    const line = lines.find(({ streams }) => streams < streamsPerSocket) ?? createLine(url);
    if (!lines.includes(line)) {
      lines.push(line);
    }
    return line;
  }

  return {
    async *subscribe(request, call) {
      for (let failures = 0; !call.signal?.aborted && !isDisposed; failures += 1) {
        const { isLost, heard } = yield* follow(freeLine(), request, call);
        if (!isLost) {
          return;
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

function createLine(url: string): Line {
  let socket: WebSocket | undefined;
  const client = createClient({
    url,
    webSocketImpl: WebSocket,
    lazyCloseTimeout: 10_000,
    retryAttempts: 0,
    on: {
      connected(opened) {
        socket = opened instanceof WebSocket ? opened : undefined;
      },
    },
  });
  return {
    client,
    streams: 0,
    grant: (payload) => socket?.send(stringifyMessage({ type: MessageType.Ping, payload })),
  };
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

/** A message that was too big would be so again, and would close the socket each time. */
function sizeRefusal(event: unknown) {
  const isTooBig = event instanceof Object && "code" in event && event.code === tooBig;
  return isTooBig ? [graphError("UNAVAILABLE", "The connection was closed.")] : undefined;
}
