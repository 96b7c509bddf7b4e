import {
  create,
  type DescMessage,
  type DescMethod,
  type DescService,
  type Message,
  type MessageInitShape,
} from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { Authenticate } from "../auth/tokens.js";
import { isDatabaseOutage } from "../db/errors.js";
import { deadlinePassed, requireWanted } from "../resilience/deadline.js";
import { createReadScopes } from "../resilience/read-scope.js";
import { cancellableIfRead, safetyOfMethod } from "../resilience/safety.js";
import { type Log, reasonOf } from "../telemetry/log.js";
import { inRequestScope } from "../telemetry/request-scope.js";
import { type Call, remainingMs } from "./call.js";
import { type Channel, domainOf } from "./channel.js";
import type { Method } from "./method.js";
import { unavailable } from "./refusal.js";

type Reply = MessageInitShape<DescMessage>;

export type AnyHandlers = Record<
  string,
  Method<unknown, Promise<Reply> | Promise<void> | AsyncIterable<Reply>>
>;

/**
 * Runs a service's handlers. Callers in this process use it directly and the Connect server sits
 * on top of it, so both pass the same authentication, validation and deadline.
 */
export function createLocalChannel(options: {
  service: DescService;
  handlers: AnyHandlers;
  authenticate: Authenticate;
  log: Log;
}): Channel {
  const { service, handlers, authenticate, log } = options;
  const reads = createReadScopes();

  async function invoke(method: DescMethod, request: Message, call: Call) {
    log.debug({ rpc: method.name, requestId: call.requestId }, "rpc");
    const principal = await authenticate(call.token);
    const handler = handlers[method.localName];
    if (!handler) {
      throw new ConnectError(`${method.name} has no handler.`, Code.Unimplemented);
    }
    const verified = { ...call, principal };
    return (
      (await inRequestScope(log, call.requestId, () => handler.invoke(request, verified))) ?? {}
    );
  }

  function invokeUnary(method: DescMethod, request: Message, given: Call) {
    const safety = safetyOfMethod(method);
    const call = cancellableIfRead(given, safety);
    const work = () => invoke(method, request, call);
    requireWanted(call);
    return safety === "read"
      ? withinDeadline(call, reads.run(call, work), reads.noteOverrun)
      : withinDeadline(call, work());
  }

  function toPublicError(error: unknown, method: DescMethod, { requestId }: Call): ConnectError {
    if (error instanceof ConnectError) {
      return error;
    }
    if (isDatabaseOutage(error)) {
      log.warn({ rpc: method.name, requestId, reason: reasonOf(error) }, "database unavailable");
      return unavailable(domainOf(service));
    }
    log.error({ rpc: method.name, requestId, err: error }, "rpc failed");
    return new ConnectError(`Internal error in request ${requestId}.`, Code.Internal);
  }

  return {
    async unary(method, request, call) {
      try {
        const reply = await invokeUnary(method, request, call);
        if (isStream(reply)) {
          throw new TypeError(`Expected one reply from ${method.name}, but got a stream.`);
        }
        return create(method.output, reply);
      } catch (error) {
        throw toPublicError(error, method, call);
      }
    },
    async *stream(method, request, call) {
      try {
        const replies = await invoke(method, request, call);
        if (!isStream(replies)) {
          throw new TypeError(`Expected a stream from ${method.name}, but got one reply.`);
        }
        for await (const reply of replies) {
          yield create(method.output, reply);
        }
      } catch (error) {
        throw toPublicError(error, method, call);
      }
    },
  };
}

function isStream(reply: Reply | AsyncIterable<Reply>): reply is AsyncIterable<Reply> {
  return Symbol.asyncIterator in reply;
}

function withinDeadline<Result>(
  call: Call,
  work: Promise<Result>,
  onOverrun?: () => void,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    function expire(): void {
      onOverrun?.();
      reject(deadlinePassed());
    }
    // A longer delay overflows Node's timers, which then fire at once.
    const timer = setTimeout(expire, Math.min(remainingMs(call), 2 ** 31 - 1));
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
