import { randomUUID } from "node:crypto";
import {
  type DescMessage,
  type DescMethodUnary,
  type DescService,
  fromJsonString,
  type JsonValue,
  type Message,
  type Registry,
  toJson,
} from "@bufbuild/protobuf";
import type { Transport } from "@connectrpc/connect";
import type { SignToken } from "#platform/auth/tokens";
import { SetupError } from "#platform/config/setup-error";
import { isUnary } from "#platform/rpc/channel";
import type { Protocol } from "#platform/rpc/settings";
import { type Dialling, openTransport } from "#platform/rpc/transport";
import { type Description, idPlaceholder, type Rpc } from "./description.js";

export const callTimeoutMs = 10_000;

interface CallOptions {
  /** gRPC, unless this says otherwise: it is the one that every service has. */
  protocol?: Protocol;
  /** Fills `{id}`, and is the subject of the caller's token. */
  id?: string;
  /** These replace the caller's own. */
  headers?: Record<string, string>;
  /** Changes the request before it is sent. */
  edit?(request: Message): void;
}

/** The service that is being checked. */
export interface Target {
  description: Description;
  service: DescService;
  types: Registry;
  sign: SignToken;
  transport(protocol: Protocol): Transport;
  /** Gives the reply as JSON, with its zero values. */
  call(rpc: Rpc, options?: CallOptions): Promise<JsonValue>;
  dispose(): void;
}

export function connectTarget(options: {
  description: Description;
  types: Registry;
  url: string;
  tls: Dialling["tls"];
  sign: SignToken;
}): Target {
  const { description, types, url, tls, sign } = options;
  const service = types.getService(description.service) ?? unknown("service", description.service);
  checkNames(description, service, types);
  const opened = new Map<Protocol, ReturnType<typeof openTransport>>();

  function transport(protocol: Protocol): Transport {
    const connection = opened.get(protocol) ?? openTransport({ url, protocol, tls });
    opened.set(protocol, connection);
    return connection.transport;
  }

  async function call(rpc: Rpc, given: CallOptions = {}): Promise<JsonValue> {
    const { protocol = "grpc", id = newId(), edit } = given;
    const method = methodOf(service, rpc);
    const request = messageOf(method.input, rpc.request, id);
    edit?.(request);
    const token = rpc.as && (await sign({ role: rpc.as, id, lifeSeconds: 600 }));
    const headers = { ...(token && { authorization: `Bearer ${token}` }), ...given.headers };
    // A signal sends no deadline, which leaves a check free to send its own.
    const signal = AbortSignal.timeout(callTimeoutMs);
    const reply = await transport(protocol).unary(method, signal, undefined, headers, request);
    return toJson(method.output, reply.message, { alwaysEmitImplicit: true, registry: types });
  }

  function dispose(): void {
    for (const connection of opened.values()) {
      connection.dispose();
    }
  }

  return { description, service, types, sign, transport, call, dispose };
}

export function newId(): string {
  return `conformance_${randomUUID().replaceAll("-", "")}`;
}

export function withId(json: JsonValue, id: string): string {
  return JSON.stringify(json).replaceAll(idPlaceholder, id);
}

export function messageOf(schema: DescMessage, json: JsonValue, id: string): Message {
  try {
    return fromJsonString(schema, withId(json, id));
  } catch (error) {
    throw new SetupError(`The description's ${schema.name} is not valid: ${error}`);
  }
}

export function eventSchemaOf(types: Registry, type: string): DescMessage {
  return types.getMessage(type) ?? unknown("event", type);
}

/** A mistake in the description must not be reported as the service's. */
function checkNames(description: Description, service: DescService, types: Registry): void {
  const { read, guarded, invalid, events } = description;
  for (const rpc of [read, guarded, invalid, events?.observe, ...(events?.prepare ?? [])]) {
    if (rpc) {
      messageOf(methodOf(service, rpc).input, rpc.request, newId());
    }
  }
  if (events) {
    messageOf(eventSchemaOf(types, events.type), events.older.event, newId());
    messageOf(eventSchemaOf(types, events.type), events.newer.event, newId());
  }
}

function methodOf(service: DescService, { method }: Rpc): DescMethodUnary {
  const unary = service.methods.filter(isUnary);
  return unary.find(({ name }) => name === method) ?? unknown("unary method", method);
}

function unknown(kind: string, name: string): never {
  throw new SetupError(`The description names the ${kind} ${name}, which its protos do not have.`);
}
