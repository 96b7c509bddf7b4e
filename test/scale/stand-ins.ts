import { once } from "node:events";
import { create } from "@bufbuild/protobuf";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { onTestFinished } from "vitest";
import { createSchemaGraph } from "#platform/graphql/schema-graph";
import { serveSubgraphPort } from "#platform/graphql/subgraph-port";
import { callReaderOf } from "#platform/limits/client";
import { serveRpc } from "#platform/rpc/server";
import { createHost } from "#platform/runtime/host";
import { createLog } from "#platform/telemetry/log";
import { OrdersService } from "#proto/orders/v1/orders_pb";
import { reservePorts } from "#test/ports";

export const offsets = { graph: 0, rpc: 1 };
const typeDefs = `
  type Query { name: String }
  type Mutation { name: String }
  type Subscription { name: String }`;

export function hostWith(environment, logs = []) {
  const log = createLog("info", { write: (line) => logs.push(JSON.parse(line)) });
  const ports = new Map([["orders", offsets]]);
  return createHost({ running: [], ports, environment, log, onDispose: onTestFinished });
}

export async function freePort() {
  const { port, release } = await reservePorts();
  onTestFinished(release);
  return port;
}

/** Stands in for an instance of orders, and answers everything with its own name. */
export async function startInstance(name: string, port: number, address = "127.0.0.1") {
  const host = hostWith({ STOA_PORT: String(port), STOA_HOST: address });
  const { lifecycle, log } = host;
  async function* onceThenWait(value, { signal }) {
    yield value;
    await (signal.aborted || once(signal, "abort"));
  }
  const resolvers = {
    Query: { name: () => name },
    Mutation: { name: () => name },
    Subscription: { name: { subscribe: (_root, _args, call) => onceThenWait({ name }, call) } },
  };
  const schema = makeExecutableSchema({ typeDefs, resolvers });
  const graph = createSchemaGraph({ schema, createContext: (call) => call, log });
  const reply = (method) => create(method.output, { order: { id: name }, orders: [{ id: name }] });
  const stops = [
    await serveSubgraphPort({ host, domain: "orders", schema, graph, log }),
    await serveRpc({
      service: OrdersService,
      channel: {
        unary: async (method) => reply(method),
        stream: (method, _request, call) => onceThenWait(reply(method), call),
      },
      address: host.addressOf("orders", "rpc"),
      readCall: callReaderOf(host),
      lifecycle,
    }),
  ];
  const close = () => Promise.all(stops.splice(0).map((stop) => stop()));
  onTestFinished(close);
  return { drain: () => lifecycle.drain(0), close };
}
