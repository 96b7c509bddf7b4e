import { createPrivateKey, randomUUID } from "node:crypto";
import { join } from "node:path";
import pg from "pg";
import { expect, vi } from "vitest";
import { createTokenSigner } from "#platform/auth/tokens";
import { componentSetting } from "#platform/config/settings";
import { buildTimeoutMs } from "#test/go";
import { startInfrastructure } from "#test/infrastructure";
import { projectRoot, type Watched, watch } from "#test/launcher";
import { reservePorts } from "#test/ports";
import { components, findComponent } from "../../cli/components.js";
import { backends } from "../observability/observed-shop.js";
import { startNatsCluster } from "./nats-cluster.js";

const main = join(projectRoot, "dist", "cli", "main.js");
const available = components.filter(({ name, backend }) => !backend || backends.includes(name));

export const domains = available.filter(({ isDomain }) => isDomain).map(({ name }) => name);

/** Each group is a process. Checkout's calls, and every front door's, cross between them. */
export const groups = [
  domains.filter((name) => name !== "orders" && !backends.includes(name)),
  ["orders"],
  ["gateway"],
  ["bff-web", "bff-mobile"],
  backends,
].filter((group) => group.length > 0);

export const sides = [0, 1];

/** Two instances of every component, started at once on empty databases. */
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
  const running = new Map<string, Watched>();
  const everRun: Watched[] = [];
  onDispose(() => Promise.all(everRun.map(({ stop }) => stop())));

  function urlOf(name: string, side: number, endpoint = "graph") {
    const port = firstPorts[side] + findComponent(name).ports[endpoint];
    return `http://127.0.0.1:${port}${endpoint === "graph" ? "/graphql" : ""}`;
  }

  function addressesOutside(group: string[]) {
    const others = available.filter(({ name }) => !group.includes(name));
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
      STOA_DRAIN_DELAY_SECONDS: "5",
      STOA_DATABASE_POOL_SIZE: "4",
      // Nothing freezes here, and a crowded machine must not look as if something had.
      STOA_SILENCE_SECONDS: "600",
      STOA_SLOW_CALL_SECONDS: "600",
      STOA_REQUEST_TIMEOUT_SECONDS: "600",
    };
    const args = [main, "run", ...names, "--data", shared.STOA_DATA_DIR];
    // In a group of its own, as under the launcher.
    const child = watch(process.execPath, args, { env: environment, detached: true });
    running.set(`${names} ${side}`, child);
    everRun.push(child);
    const hasEnded = () => child.process.exitCode !== null;
    const hasStarted = async () => hasEnded() || (await isReady(names[0], side));
    await vi.waitUntil(hasStarted, { timeout: buildTimeoutMs, interval: 200 });
    expect(hasEnded(), child.output()).toBe(false);
  }

  async function isReady(name: string, side: number) {
    const response = await fetch(new URL("/ready", urlOf(name, side))).catch(() => undefined);
    await response?.text();
    return response?.ok === true;
  }

  async function restart(names: string[], side: number) {
    const { code, stderr } = await running.get(`${names} ${side}`).stop();
    expect(code, stderr).toBe(0);
    await start(names, side);
  }

  async function sql(domain: string, text: string) {
    const client = new pg.Client(shared[componentSetting(domain, "DATABASE_URL")]);
    await client.connect();
    return (await client.query(text).finally(() => client.end())).rows;
  }

  await Promise.all(groups.flatMap((names) => sides.map((side) => start(names, side))));
  const sign = createTokenSigner(createPrivateKey(shared.STOA_SIGNING_KEY));
  const staffToken = await sign({ role: "staff", id: "operator", lifeSeconds: 3600 });
  return {
    cluster,
    staffToken,
    newCustomerToken: () => sign({ role: "customer", id: randomUUID(), lifeSeconds: 3600 }),
    urlOf,
    isReady,
    restart,
    sql,
    /** The lines that any process has logged with this in them. */
    logged: (text: string) =>
      everRun.flatMap(({ output }) => output().split("\n")).filter((line) => line.includes(text)),
  };
}
