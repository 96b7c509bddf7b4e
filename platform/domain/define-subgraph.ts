import type { DescService } from "@bufbuild/protobuf";
import { createSchemaGraph } from "../graphql/schema-graph.js";
import { serveSubgraphPort } from "../graphql/subgraph-port.js";
import { createSubgraphSchema } from "../graphql/subgraph-schema.js";
import type { Route } from "../http/server.js";
import type { Call } from "../rpc/call.js";
import { type Channel, domainOf } from "../rpc/channel.js";
import { openRemoteChannel } from "../rpc/channel-of.js";
import { type Client, createClient } from "../rpc/client.js";
import { type Dispose, startAll } from "../runtime/dispose.js";
import type { Component, Host } from "../runtime/host.js";
import type { Log } from "../telemetry/log.js";
import { observeSubgraph } from "../telemetry/observe-graphql.js";
import { watchVitals } from "../telemetry/vitals.js";
import { createServiceProbe } from "./service-probe.js";

export interface SubgraphDefinition<Service extends DescService> {
  service: Service;
  /** Holds graph/schema.graphql and service/migrations/. */
  folder: URL;
  graph: {
    resolvers: object;
    createLoaders?(client: Client<Service>, call: Call): object;
  };
}

/** Makes a component of a subgraph whose service is another process, in any language. */
export function defineSubgraph<Service extends DescService>(
  definition: SubgraphDefinition<Service>,
): Component {
  const domain = domainOf(definition.service);
  return {
    start: (host) =>
      startAll(async (onDispose) => {
        const log = host.log.child({ component: domain });
        const channel = openRemoteChannel(host, domain);
        onDispose(channel.dispose);
        watchVitals(host, domain, "service", createServiceProbe(host, domain));
        host.channels.set(domain, channel);
        onDispose(() => host.channels.delete(domain));
        onDispose(await serveSubgraph(definition, { host, channel, log }));
      }),
  };
}

export async function serveSubgraph<Service extends DescService>(
  { service, folder, graph: { resolvers, createLoaders } }: SubgraphDefinition<Service>,
  options: { host: Host; channel: Channel; routes?: Record<string, Route>; log: Log },
): Promise<Dispose> {
  const { host, channel, routes, log } = options;
  const domain = domainOf(service);
  const client = createClient(service, channel);
  const schema = createSubgraphSchema(folder, resolvers);
  // Many operations use no loader, and a subscription would hold its unused ones for hours.
  class Context {
    readonly client = client;
    #loaders: object | undefined;

    constructor(readonly call: Call) {}

    get loaders() {
      this.#loaders ??= createLoaders?.(client, this.call);
      return this.#loaders;
    }
  }
  const executable = createSchemaGraph({
    schema,
    createContext: (call) => new Context(call),
    log,
  });
  const graph = observeSubgraph(host, domain, executable);
  host.graphs.set(domain, graph);
  return serveSubgraphPort({ host, domain, schema, graph, routes, log });
}
