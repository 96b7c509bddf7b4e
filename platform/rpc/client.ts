import {
  create,
  type DescService,
  type MessageInitShape,
  type MessageShape,
} from "@bufbuild/protobuf";
import { makeAnyClient } from "@connectrpc/connect";
import type { Call } from "./call.js";
import { type Channel, isServerStreaming, isUnary } from "./channel.js";

export type Client<Service extends DescService> = {
  [Name in keyof Service["method"]]: (
    request: MessageInitShape<Service["method"][Name]["input"]>,
    call: Call,
  ) => Service["method"][Name]["methodKind"] extends "server_streaming"
    ? AsyncIterable<MessageShape<Service["method"][Name]["output"]>>
    : Promise<MessageShape<Service["method"][Name]["output"]>>;
};

export function createClient<Service extends DescService>(
  service: Service,
  channel: Channel,
): Client<Service>;
export function createClient(service: DescService, channel: Channel): object {
  return makeAnyClient(service, (method) => {
    if (isUnary(method)) {
      return (request, call) => channel.unary(method, create(method.input, request), call);
    }
    if (isServerStreaming(method)) {
      return (request, call) => channel.stream(method, create(method.input, request), call);
    }
    return null;
  });
}
