import * as http from "node:http";
import * as https from "node:https";
import type { Message } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-node";
import { headersOf, remainingMs } from "./call.js";
import type { Channel } from "./channel.js";
import { unavailable } from "./refusal.js";

/** Calls a service over Connect, on kept-alive HTTP/1.1 connections. */
export function createRemoteChannel(options: {
  domain: string;
  url: string;
}): Channel & { dispose(): void } {
  const { domain, url } = options;
  // With a timeout, the agent drops an idle connection before the server's Keep-Alive hint ends.
  const { Agent } = url.startsWith("https:") ? https : http;
  const agent = new Agent({ keepAlive: true, timeout: 60_000 });
  const transport = createConnectTransport({
    baseUrl: url,
    httpVersion: "1.1",
    nodeOptions: { agent },
    acceptCompression: [],
  });

  /** An error with a cause was raised on this side, and its text names hosts and ports. */
  function toPublicError(error: unknown): unknown {
    if (!(error instanceof ConnectError) || error.code === Code.DeadlineExceeded) {
      return error;
    }
    const isCutOff = error.cause !== undefined || error.code === Code.Canceled;
    return isCutOff ? unavailable(domain, error) : error;
  }

  return {
    async unary(method, request, call) {
      const timeoutMs = Math.max(1, remainingMs(call));
      try {
        const reply = await transport.unary(method, undefined, timeoutMs, headersOf(call), request);
        return reply.message;
      } catch (error) {
        throw toPublicError(error);
      }
    },
    async *stream(method, request, call) {
      const finished = new AbortController();
      const signal = AbortSignal.any([finished.signal, ...(call.signal ? [call.signal] : [])]);
      try {
        const reply = await transport.stream(
          method,
          signal,
          undefined,
          headersOf(call),
          only(request),
        );
        yield* reply.message;
      } catch (error) {
        if (!call.signal?.aborted) {
          throw toPublicError(error);
        }
      } finally {
        finished.abort();
      }
    },
    dispose: () => agent.destroy(),
  };
}

async function* only(message: Message): AsyncIterable<Message> {
  yield message;
}
