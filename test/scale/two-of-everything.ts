import { createPrivateKey } from "node:crypto";
import { join } from "node:path";
import pg from "pg";
import { createTokenSigner } from "#platform/auth/tokens";
import { componentSetting } from "#platform/config/settings";
import { createLog } from "#platform/telemetry/log";
import { startInfrastructure } from "#test/infrastructure";
import { reservePorts } from "#test/ports";
import { components, findComponent, startComponents } from "../../cli/components.js";
import { startNatsCluster } from "./nats-cluster.js";

const typescript = components.filter(({ backend }) => !backend);

export const domains = typescript.filter(({ isDomain }) => isDomain).map(({ name }) => name);

/** Each group stands for a process. Checkout's calls, and every front door's, cross between them. */
export const groups = [
  domains.filter((name) => name !== "orders"),
  ["orders"],
  ["gateway"],
  ["bff-web", "bff-mobile"],
];

export const sides = [0, 1];

/** Two instances of every TypeScript component, started at once on empty databases. */
export async function startTwoOfEverything(onDispose: (dispose: () => unknown) => void) {
  const infrastructure = await startInfrastructure(domains);
  onDispose(infrastructure.dispose);
  await infrastructure.stopNats();
  const shared = infrastructure.environment;
  const cluster = await startNatsCluster(join(shared.STOA_DATA_DIR, "cluster"));
  onDispose(cluster.dispose);
  const second = await reservePorts();
  onDispose(second.release);
  const firstPorts = [Number(shared.STOA_PORT), second.port];
  const running = new Map();
  const errors = [];
  const log = createLog("error", { write: (line) => errors.push(line) });

  function urlOf(name: string, side: number, endpoint = "graph") {
    const port = firstPorts[side] + findComponent(name).ports[endpoint];
    return `http://127.0.0.1:${port}${endpoint === "graph" ? "/graphql" : ""}`;
  }

  function addressesOutside(group: string[]) {
    const others = typescript.filter(({ name }) => !group.includes(name));
    const both = (name, endpoint) => sides.map((side) => urlOf(name, side, endpoint)).join();
    return others.flatMap(({ name, isDomain }) => [
      [componentSetting(name, "URL"), both(name, "graph")],
      ...(isDomain ? [[componentSetting(name, "RPC_URL"), both(name, "rpc")]] : []),
    ]);
  }

  async function start(names: string[], side: number) {
    const environment = {
      ...shared,
      ...Object.fromEntries(addressesOutside(names)),
      STOA_PORT: String(firstPorts[side]),
      STOA_NATS_URL: cluster.url,
      STOA_NATS_REPLICAS: "3",
      STOA_DRAIN_DELAY_SECONDS: "2",
      STOA_DATABASE_POOL_SIZE: "4",
    };
    running.set(`${names} ${side}`, await startComponents({ names, environment, log }));
  }

  async function restart(names: string[], side: number) {
    await running.get(`${names} ${side}`)();
    await start(names, side);
  }

  async function sql(domain: string, text: string) {
    const client = new pg.Client(shared[componentSetting(domain, "DATABASE_URL")]);
    await client.connect();
    return (await client.query(text).finally(() => client.end())).rows;
  }

  const starts = groups.flatMap((names) => sides.map((side) => start(names, side)));
  await Promise.allSettled(starts);
  onDispose(() => Promise.all([...running.values()].map((stop) => stop())));
  await Promise.all(starts);
  const sign = createTokenSigner(createPrivateKey(shared.STOA_SIGNING_KEY));
  const staffToken = await sign({ role: "staff", id: "operator", lifeSeconds: 3600 });
  return { cluster, errors, staffToken, urlOf, restart, sql };
}
