import { once } from "node:events";
import type { ServerResponse } from "node:http";
import type { GraphResult } from "../graphql/graph.js";
import type { StreamFormat } from "./stream-formats.js";

// Apollo's clients and routers expect one every five seconds.
const heartbeatMs = 5000;

type Results = AsyncIterable<GraphResult> | Iterable<GraphResult>;

export interface HttpStream {
  /** Aborts when the client goes or the server stops. */
  signal: AbortSignal;
  send(results: Results): Promise<void>;
}

export interface HttpStreams {
  open(response: ServerResponse, format: StreamFormat, isSubscription?: boolean): HttpStream;
  /** Interrupts every subscription, and any that opens later. */
  dispose(): void;
}

export function createHttpStreams(): HttpStreams {
  const running = new Set<AbortController>();
  let isDisposed = false;
  return {
    open(response, format, isSubscription = false) {
      const stop = new AbortController();
      if ((isDisposed && isSubscription) || response.destroyed) {
        stop.abort();
      } else {
        if (isSubscription) {
          running.add(stop);
        }
        response.once("close", () => {
          running.delete(stop);
          stop.abort();
        });
      }
      const { signal } = stop;
      return { signal, send: (results) => send(results, { response, format, signal }) };
    },
    dispose() {
      isDisposed = true;
      for (const stop of running) {
        stop.abort();
      }
    },
  };
}

async function send(
  results: Results,
  stream: { response: ServerResponse; format: StreamFormat; signal: AbortSignal },
): Promise<void> {
  const { response, format, signal } = stream;
  // The last header keeps nginx from holding events back.
  response.writeHead(200, { "content-type": format.contentType, "x-accel-buffering": "no" });
  response.write(format.opening);
  const heartbeat = setInterval(() => {
    if (!response.writableNeedDrain) {
      response.write(format.heartbeat);
    }
  }, heartbeatMs);
  try {
    for await (const result of signal.aborted ? [] : results) {
      if (signal.aborted) {
        break;
      }
      // The next result is not asked for until this one has gone, so nothing piles up here.
      if (!response.write(format.result(result))) {
        await once(response, "drain", { signal }).catch(() => {});
      }
    }
  } finally {
    clearInterval(heartbeat);
  }
  response.end(signal.aborted ? format.interrupted : format.complete);
}
