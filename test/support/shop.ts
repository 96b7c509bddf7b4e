import { createPrivateKey, randomUUID } from "node:crypto";
import {
  create,
  type DescMessage,
  type DescService,
  type MessageInitShape,
  toBinary,
} from "@bufbuild/protobuf";
import { createClient } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-node";
import pg from "pg";
import { expect } from "vitest";
import { createTokenSigner, type Grant } from "#platform/auth/tokens";
import { componentSetting } from "#platform/config/settings";
import { createNatsBus } from "#platform/events/nats-bus";
import { domainOf } from "#platform/rpc/channel";
import { violationsOf } from "#platform/rpc/refusal";
import { createLog } from "#platform/telemetry/log";
import { components, findComponent, startComponents } from "../../cli/components.js";
import { graphqlClient } from "./graphql.js";
import { startInfrastructure } from "./infrastructure.js";

export type Shop = Awaited<ReturnType<typeof startShop>>;

/**
 * Runs the gateway and some domains in this process, on real PostgreSQL, NATS and sockets. The
 * other components are down. Those named in `apart` are reached over sockets, and can be stopped.
 * A domain with a backend in another language runs only if it is named.
 */
export async function startShop(
  options: { components?: string[]; apart?: string[]; environment?: Record<string, string> } = {},
) {
  const { apart = [] } = options;
  const allDomains = components.filter(({ isDomain }) => isDomain).map(({ name }) => name);
  const usual = allDomains.filter((name) => !findComponent(name).backend);
  const names = [...new Set([...(options.components ?? usual), ...apart, "gateway"])];
  const infrastructure = await startInfrastructure(
    allDomains.filter((name) => names.includes(name)),
  );
  const environment = { ...infrastructure.environment, ...options.environment };
  const logs = [];
  const log = createLog(environment.STOA_LOG_LEVEL ?? "info", {
    write(line) {
      logs.push(JSON.parse(line));
      if (logs.at(-1).level >= 50) {
        console.error(line);
      }
    },
  });
  const running = new Map<string, () => Promise<void>>();
  const bus = createNatsBus({ url: environment.STOA_NATS_URL, log });
  const sign = createTokenSigner(createPrivateKey(environment.STOA_SIGNING_KEY));
  const tokenFor = (role: Grant["role"], id: string, lifeSeconds = 3600) =>
    sign({ role, id, lifeSeconds });

  async function start(name: string, group = [name]) {
    running.set(name, await startComponents({ names: group, environment, log }));
  }

  async function stop(name: string) {
    await running.get(name)?.();
    running.delete(name);
  }

  async function dispose() {
    await Promise.all([...running.keys()].map(stop));
    await bus.dispose();
    await infrastructure.dispose();
  }

  function urlOf(name: string, endpoint: "graph" | "rpc" = "graph") {
    const port = Number(environment.STOA_PORT) + findComponent(name).ports[endpoint];
    return `http://127.0.0.1:${port}${endpoint === "graph" ? "/graphql" : ""}`;
  }

  try {
    const together = names.filter((name) => !apart.includes(name));
    await start("together", together);
    for (const name of apart) {
      await start(name);
    }
  } catch (error) {
    await dispose();
    throw error;
  }

  return {
    ...graphqlClient(urlOf("gateway")),
    environment,
    logs,
    urlOf,
    tokenFor,
    staffTokenWith: (...staffRoles: Grant["staffRoles"]) =>
      sign({ role: "staff", id: "operator", staffRoles, lifeSeconds: 3600 }),
    staffToken: await tokenFor("staff", "operator"),
    serviceToken: await tokenFor("service", "orders"),
    start,
    stop,
    stopNats: infrastructure.stopNats,
    startNats: infrastructure.startNats,
    dispose,

    rpc<Service extends DescService>(service: Service, token?: string) {
      const transport = createConnectTransport({
        baseUrl: urlOf(domainOf(service), "rpc"),
        httpVersion: "1.1",
        interceptors: [
          (next) => (request) => {
            request.header.set("authorization", token ? `Bearer ${token}` : "");
            return next(request);
          },
        ],
      });
      return createClient(service, transport);
    },

    /** Runs a statement in a domain's database, and gives the rows. */
    async sql(domain: string, text: string, values?: unknown[]) {
      const client = new pg.Client(environment[componentSetting(domain, "DATABASE_URL")]);
      await client.connect();
      return (await client.query(text, values).finally(() => client.end())).rows;
    },

    /** Puts an event on the stream, as the domain that owns it would. */
    async publish<Schema extends DescMessage>(
      schema: Schema,
      entityId: string,
      event: MessageInitShape<Schema>,
    ) {
      const data = toBinary(schema, create(schema, event));
      const envelope = { id: randomUUID(), type: schema.typeName, source: "test", entityId, data };
      await expect.poll(() => bus.publish({ ...envelope, time: new Date() })).toBeUndefined();
    },
  };
}

/** The violations that an RPC was refused with. Success, or any other error, fails the test. */
export function refusalOf(reply: Promise<unknown>) {
  return reply.then(
    () => Promise.reject(new Error("Expected a refusal, but the call succeeded.")),
    (error) => (violationsOf(error).length > 0 ? violationsOf(error) : Promise.reject(error)),
  );
}
