import type {
  DescMethod,
  DescMethodServerStreaming,
  DescMethodUnary,
  DescService,
  Message,
} from "@bufbuild/protobuf";
import type { Call } from "./call.js";

/** One hop to a service. It has an in-memory form and a network form, which act alike. */
export interface Channel {
  unary(method: DescMethodUnary, request: Message, call: Call): Promise<Message>;
  stream(method: DescMethodServerStreaming, request: Message, call: Call): AsyncIterable<Message>;
}

export function isUnary(method: DescMethod): method is DescMethodUnary {
  return method.methodKind === "unary";
}

export function isServerStreaming(method: DescMethod): method is DescMethodServerStreaming {
  return method.methodKind === "server_streaming";
}

/** The service in package `stoa.<domain>.v1` belongs to that domain. */
export function domainOf(service: DescService): string {
  return service.typeName.split(".")[1] ?? service.typeName;
}

/** Sends every call with these credentials in place of the caller's. */
export function withToken(channel: Channel, getToken: () => Promise<string>): Channel {
  return {
    async unary(method, request, call) {
      return channel.unary(method, request, { ...call, token: await getToken() });
    },
    async *stream(method, request, call) {
      yield* channel.stream(method, request, { ...call, token: await getToken() });
    },
  };
}
