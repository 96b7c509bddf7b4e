import type { DescService } from "@bufbuild/protobuf";
import { authenticatorOf } from "../auth/authenticator-of.js";
import { givenRpcUrl } from "../config/settings.js";
import type { Consumer } from "../events/consumer.js";
import type { ReceivedEvent } from "../events/envelope.js";
import { recordFailure } from "../events/failures.js";
import type { Route } from "../http/server.js";
import { callReaderOf } from "../limits/client.js";
import type { Call } from "../rpc/call.js";
import { domainOf } from "../rpc/channel.js";
import type { Client } from "../rpc/client.js";
import { type AnyHandlers, createLocalChannel } from "../rpc/local-channel.js";
import type { Handlers } from "../rpc/method.js";
import { serveRpc } from "../rpc/server.js";
import { readTls } from "../rpc/tls.js";
import { type Dispose, startAll } from "../runtime/dispose.js";
import type { Component } from "../runtime/host.js";
import type { Worker } from "../runtime/worker.js";
import { observeConsumer } from "../telemetry/observe-consumer.js";
import { observeRpcServer } from "../telemetry/observe-rpc.js";
import { defineSubgraph, type SubgraphDefinition, serveSubgraph } from "./define-subgraph.js";
import { createRuntime, type Runtime } from "./runtime.js";
import { createStorage } from "./storage.js";

/** What every resolver of a subgraph is given. */
export interface GraphContext<Service extends DescService, Loaders> {
  call: Call;
  client: Client<Service>;
  loaders: Loaders;
}

export interface Backend<Service extends DescService, Tables> {
  handlers: Handlers<Service> & AnyHandlers;
  consumers?: Consumer<Tables>[];
  workers?: Worker[];
  /** Plain HTTP on the subgraph's port, by path: for callers that speak neither protocol. */
  routes?: Record<string, Route>;
  dispose?: Dispose;
}

export interface DomainDefinition<Service extends DescService, Tables>
  extends SubgraphDefinition<Service> {
  backend(runtime: Runtime<Tables>): Backend<Service, Tables>;
}

/**
 * Makes a component of a domain: its database, Connect service, subgraph, consumers and workers.
 * Given the address of another implementation of the service, it is the subgraph alone.
 */
export function defineDomain<Service extends DescService, Tables>(
  definition: DomainDefinition<Service, Tables>,
): Component {
  return {
    start(host) {
      const domain = domainOf(definition.service);
      if (!givenRpcUrl(domain, host.environment)) {
        return defineWholeDomain(definition).start(host);
      }
      host.log.info({ component: domain }, "running the subgraph alone, as its RPC_URL is set");
      return defineSubgraph(definition).start(host);
    },
  };
}

function defineWholeDomain<Service extends DescService, Tables>(
  definition: DomainDefinition<Service, Tables>,
): Component {
  const { service, folder } = definition;
  const domain = domainOf(service);
  return {
    start: (host) =>
      startAll(async (onDispose) => {
        const log = host.log.child({ component: domain });
        const authenticate = authenticatorOf(host);
        const { database, ...storage } = createStorage<Tables>({ host, domain, log });
        onDispose(() => database.sql.destroy());
        const runtime = createRuntime({ host, domain, database, log });
        const backend = definition.backend(runtime);
        onDispose(() => backend.dispose?.());
        await storage.migrate(new URL("service/migrations/", folder));

        const { handlers, routes } = backend;
        const local = createLocalChannel({ service, handlers, authenticate, log });
        const channel = observeRpcServer(host, domain, local);
        host.channels.set(domain, channel);
        onDispose(() => host.channels.delete(domain));
        for (const worker of [...storage.workers, ...(backend.workers ?? [])]) {
          onDispose(worker.start(log));
        }
        for (const { name, type, concurrency, receive } of backend.consumers ?? []) {
          const handle = (event: ReceivedEvent) => receive(database, event);
          const subscriber = { name: `${domain}-${name}`, type, handle };
          const givesUp = (eventId: string, error: unknown) =>
            recordFailure(database.sql, { consumer: name, eventId, error });
          const observed = observeConsumer(host, domain, subscriber);
          onDispose(runtime.bus.consume({ ...observed, concurrency, givesUp }));
        }
        const address = host.addressOf(domain, "rpc");
        const tls = readTls(host.environment).serving;
        const serving = { address, tls, readCall: callReaderOf(host), lifecycle: host.lifecycle };
        onDispose(await serveRpc({ service, channel, ...serving }));
        onDispose(await serveSubgraph(definition, { host, channel, routes, log }));
      }),
  };
}
