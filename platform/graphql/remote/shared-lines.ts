import { randomUUID } from "node:crypto";
import { MessageType, stringifyMessage } from "graphql-ws";
import { WebSocket } from "ws";
import { type Call, headersOf } from "../../rpc/call.js";
import type { GraphRequest } from "../graph.js";
import { type Limits, limitError } from "../limits.js";
import type { Grant } from "../socket/credit.js";
import { createLine, type Line, type Pace } from "./line.js";
import type { Lines } from "./subscriptions.js";

/** How many results may wait here for one reader. */
const window = 16;
/** More than a subscribe message takes for its id, type, field names and credit. */
const envelopeBytes = 256;

/**
 * For Stoa's own servers, which take credentials and credit with each operation. So many callers
 * share a WebSocket, and a slow reader holds back its own stream only.
 */
export function createSharedLines(url: string, limits: Limits): Lines {
  const loads: { line: Line; streams: number }[] = [];

  function freeLine() {
    const free = loads.find(({ streams }) => streams < limits.STOA_MAX_SOCKET_OPERATIONS);
    if (free) {
      return free;
    }
    const added = { line: createLine({ url, lingerMs: 10_000 }), streams: 0 };
    loads.push(added);
    return added;
  }

  return {
    async *follow(request, call) {
      // The server would close the socket, and with it the streams of other callers.
      if (messageBytes(request, call) > limits.STOA_MAX_BODY_BYTES) {
        yield { errors: [limitError(limits, "STOA_MAX_BODY_BYTES", "The subscription's size is")] };
        return { isLost: false, heard: 0 };
      }
      const credit: Grant = { stream: randomUUID(), results: window };
      const payload = { ...request, extensions: { ...headersOf(call), credit } };
      const load = freeLine();
      load.streams += 1;
      try {
        return yield* load.line.follow(payload, { pace: byCredit(credit), signal: call.signal });
      } finally {
        load.streams -= 1;
      }
    },
    async dispose() {
      await Promise.all(loads.map(({ line }) => line.dispose()));
    },
  };
}

function byCredit({ stream }: Grant): Pace {
  const payload: Grant = { stream, results: window / 2 };
  let read = 0;
  return {
    mostWaiting: window,
    onRead(socket) {
      read += 1;
      // Another stream may be making a new socket while this one reads what the old one brought.
      if (read % payload.results === 0 && socket.readyState === WebSocket.OPEN) {
        socket.send(stringifyMessage({ type: MessageType.Ping, payload }));
      }
    },
  };
}

function messageBytes(request: GraphRequest, call: Call): number {
  return Buffer.byteLength(JSON.stringify([request, headersOf(call)])) + envelopeBytes;
}
