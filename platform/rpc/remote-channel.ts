import type { Message } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { isRefusal, isRefusedStream } from "../discovery/unsent.js";
import { headersOf } from "./call.js";
import type { Channel } from "./channel.js";
import { unavailable } from "./refusal.js";
import { timeoutMsOf } from "./timeouts.js";
import { type Dialling, openTransport } from "./transport.js";

/** What Connect says, without a cause, of a reply that broke off. */
const brokenReply =
  /^(http\/2 stream closed|protocol error: (missing (status|trailer|EndStream)|incomplete|promised))/;

/** What Connect says when a proxy answered in the service's place. */
const proxyReply = /^HTTP (429|50[234])$/;

/** Calls the service at one address. `diallingOf` gives the protocol and TLS that are set for it. */
export function createRemoteChannel(
  options: Dialling & { domain: string; url: string },
): Channel & { dispose(): void } {
  const { transport, dispose } = openTransport(options);

  /** An error with a cause was raised on this side, and its text names hosts and ports. */
  function toPublicError(error: unknown): unknown {
    if (!(error instanceof ConnectError)) {
      return error;
    }
    return isCutOff(error) ? unavailable(options.domain, error) : withoutHopHeaders(error);
  }

  return {
    async unary(method, request, call) {
      try {
        const reply = await againIfRefused(() =>
          transport.unary(method, call.signal, timeoutMsOf(call), headersOf(call), request),
        );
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

function isCutOff(error: ConnectError): boolean {
  if (error.code === Code.DeadlineExceeded) {
    return false;
  }
  return (
    error.cause !== undefined ||
    error.code === Code.Canceled ||
    // Passed on as it is, it would tell our own caller that we had done nothing.
    isRefusal(error) ||
    brokenReply.test(error.rawMessage) ||
    proxyReply.test(error.rawMessage)
  );
}

/**
 * An error holds all the headers of its reply, and a handler that lets it pass would send them as
 * its own. Another hop's content-type or keep-alive makes that reply unreadable.
 */
function withoutHopHeaders(error: ConnectError): ConnectError {
  for (const name of [...error.metadata.keys()].filter((key) => key !== "retry-after")) {
    error.metadata.delete(name);
  }
  return error;
}

async function againIfRefused<Reply>(send: () => Promise<Reply>): Promise<Reply> {
  try {
    return await send();
  } catch (error) {
    if (!isRefusedStream(error)) {
      throw error;
    }
    return send();
  }
}

async function* only(message: Message): AsyncIterable<Message> {
  yield message;
}
