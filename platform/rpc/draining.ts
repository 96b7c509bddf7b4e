import type { Http2Server, ServerHttp2Session } from "node:http2";
import { Code, ConnectError } from "@connectrpc/connect";
import type { Dispose } from "../runtime/dispose.js";
import type { Lifecycle } from "../runtime/lifecycle.js";
import type { Channel } from "./channel.js";

const goodbyeMs = 1000;

/** A stream has no end to wait for, so draining ends it with an error that says to call again. */
export function withDrainedStreams(channel: Channel, lifecycle: Lifecycle): Channel {
  return {
    unary: channel.unary,
    async *stream(method, request, call) {
      const draining = new AbortController();
      const forget = lifecycle.on("draining", () => draining.abort());
      const signal = AbortSignal.any([draining.signal, ...(call.signal ? [call.signal] : [])]);
      try {
        if (lifecycle.isServing()) {
          yield* channel.stream(method, request, { ...call, signal });
        }
      } finally {
        forget();
      }
      if (!lifecycle.isServing()) {
        throw new ConnectError("This instance is draining. Call again.", Code.Unavailable);
      }
    },
  };
}

/** Sends GOAWAY when draining begins. The result waits for the last frames to go out. */
export function drainSessions(server: Http2Server, lifecycle: Lifecycle): Dispose {
  const sessions = new Set<ServerHttp2Session>();
  let onEmpty = () => {};
  server.on("session", (session) => {
    sessions.add(session);
    session.once("close", () => sessions.delete(session) && sessions.size === 0 && onEmpty());
  });

  function closeAll(): void {
    for (const session of sessions) {
      session.close();
    }
  }

  lifecycle.on("draining", closeAll);
  return async () => {
    if (sessions.size > 0) {
      await new Promise<void>((resolve) => {
        onEmpty = resolve;
        setTimeout(resolve, goodbyeMs).unref();
        closeAll();
      });
    }
  };
}
