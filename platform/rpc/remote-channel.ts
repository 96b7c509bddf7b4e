import type { Message } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { isRefusal } from "../discovery/unsent.js";
import { headersOf, remainingMs } from "./call.js";
import type { Channel } from "./channel.js";
import { unavailable } from "./refusal.js";
import { type Dialling, openTransport } from "./transport.js";

/** What Connect says, without a cause, of a reply that broke off. */
const brokenReply =
  /^(http\/2 stream closed|protocol error: (missing (status|trailer|EndStream)|incomplete|promised))/;

/** Calls the service at one address. `diallingOf` gives the protocol and TLS that are set for it. */
export function createRemoteChannel(
  options: Dialling & { domain: string; url: string },
): Channel & { dispose(): void } {
  const { transport, dispose } = openTransport(options);

  /** An error with a cause was raised on this side, and its text names hosts and ports. */
  function toPublicError(error: unknown): unknown {
    if (!(error instanceof ConnectError) || error.code === Code.DeadlineExceeded) {
      return error;
    }
    const isCutOff =
      error.cause !== undefined ||
      error.code === Code.Canceled ||
      // Passed on as it is, it would tell our own caller that we had done nothing.
      isRefusal(error) ||
      brokenReply.test(error.rawMessage);
    return isCutOff ? unavailable(options.domain, error) : error;
  }

  return {
    async unary(method, request, call) {
      try {
        const reply = await againIfRefused(() => {
          const timeoutMs = Math.max(1, remainingMs(call));
          return transport.unary(method, call.signal, timeoutMs, headersOf(call), request);
        });
        return reply.message;
      } catch (error) {
        throw toPublicError(error);
      }
    },
    async *stream(method, request, call) {
      const finished = new AbortController();
      const signal = AbortSignal.any([finished.signal, ...(call.signal ? [call.signal] : [])]);
      try {
        const reply = await againIfRefused(() =>
          transport.stream(method, signal, undefined, headersOf(call), only(request)),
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
    dispose,
  };
}

/** HTTP/2 refuses a stream that crossed a GOAWAY, and promises that it was not acted on. */
async function againIfRefused<Reply>(send: () => Promise<Reply>): Promise<Reply> {
  try {
    return await send();
  } catch (error) {
    const isRefused =
      error instanceof ConnectError &&
      /error code (NGHTTP2_)?REFUSED_STREAM/.test(error.rawMessage);
    if (!isRefused) {
      throw error;
    }
    return send();
  }
}

async function* only(message: Message): AsyncIterable<Message> {
  yield message;
}
