import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { z } from "zod";
import { launcherPorts } from "../../../cli/components.js";
import { fetchStatus } from "../../../cli/control/client.js";
import type { ComponentStatus } from "../../../cli/control/protocol.js";
import { secretsFile } from "../../../cli/data/secrets.js";
import { startLoggedServer } from "../../../cli/processes/logged-server.js";
import { signStaffToken } from "../../../cli/staff-token.js";
import { openEndpoint } from "../load/endpoint.js";
import { quietEnvironment, stoaProgram } from "../programs.js";
import type { OnDispose, Run } from "../run.js";
import type { Group } from "../usage.js";
import { createProfiler, probeEnvironment } from "./ask-probe.js";

export type Shop = Awaited<ReturnType<typeof startShop>>;

export interface ShopOptions {
  name: string;
  isSplit?: boolean;
  hasCaches?: boolean;
  settings?: Record<string, string>;
}

const daySeconds = 86_400;
const longestStartMs = 600_000;

/** Runs `stoa up` as a user would, with every domain that this machine can run. */
export async function startShop(
  run: Run,
  options: ShopOptions & { dataDir: string },
  onDispose: OnDispose,
) {
  const { name, dataDir, isSplit = false } = options;
  const env = environmentOf(run, options);
  const flags = ["--empty", "--data", dataDir, "--port", String(run.port)];
  const args = [stoaProgram, "up", ...flags, ...(isSplit ? ["--split"] : [])];
  const launcher = await startLoggedServer({
    command: { file: process.execPath, args, options: { env } },
    stopSignal: "SIGTERM",
    logFile: join(run.directory, "stoa.log"),
    readyText: "Press Ctrl-C",
  });
  onDispose(launcher.stop);
  await launcher.waitUntilReady();
  const components = await untilAllAreUp(dataDir, run.stopping);
  const find = (name: string) => components.find((each) => each.name === name);
  const urlOf = (name: string) => z.string().parse(find(name)?.url);
  const password = secretsFile(dataDir).read()?.postgresPassword;
  const postgres = `postgres://postgres:${password}@127.0.0.1:${run.port + launcherPorts.postgres}`;
  const pidsOf = (some: ComponentStatus[]) =>
    new Map(some.flatMap(({ pid, name }) => (pid ? [[pid, name] as const] : [])));

  return {
    name,
    dataDir,
    environment: env,
    components,
    processes: new Map<number, Group>([
      [launcher.pid, "Other"],
      ...components.flatMap((each) =>
        each.pid ? [[each.pid, groupOf(each, isSplit)] as const] : [],
      ),
    ]),
    profile: createProfiler(run, pidsOf(components.filter(isNode))),
    gatewayPid: z.int().parse(find("gateway")?.pid),
    gateway: openEndpoint(urlOf("gateway"), onDispose),
    urlOf,
    rpcUrlOf: (name: string) => z.string().parse(find(name)?.rpcUrl),
    databaseUrlOf: (domain: string) => `${postgres}/stoa_${domain}`,
    staffToken: await signStaffToken({ dataDir, environment: env, lifeSeconds: daySeconds }),
  };
}

function environmentOf(run: Run, { hasCaches = false, settings }: ShopOptions): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(STOA|OTEL|APOLLO|npm)_/.test(name) || name === "STOA_CACHE_DIR",
  );
  return {
    ...Object.fromEntries(inherited),
    ...quietEnvironment,
    ...probeEnvironment(run),
    // Every request is still counted, against a limit that one client cannot reach.
    STOA_RATE_LIMIT_PER_MINUTE: "100000000",
    STOA_CATALOG_CACHE_BYTES: String(hasCaches ? 64 * 2 ** 20 : 0),
    ...settings,
    ...run.settings,
  };
}

/** The shop sells before its Go and Python services are built, and that must not be measured. */
async function untilAllAreUp(dataDir: string, signal: AbortSignal): Promise<ComponentStatus[]> {
  const end = performance.now() + longestStartMs;
  for (;;) {
    const { components } = await fetchStatus(dataDir);
    const late = components.find(({ state }) => state !== "up" && state !== "skipped");
    if (!late) {
      return components;
    }
    if (performance.now() > end) {
      throw new Error(`Expected ${late.name} to be up, but it is ${late.state}.`);
    }
    await pause(250, undefined, { signal });
  }
}

function isNode({ language }: ComponentStatus): boolean {
  return language === "typescript";
}

function groupOf(component: ComponentStatus, isSplit: boolean): Group {
  if (isNode(component)) {
    return isSplit && component.name === "gateway" ? "Gateway" : "Node";
  }
  const servers: Record<string, Group> = { postgres: "PostgreSQL", nats: "NATS" };
  return servers[component.name] ?? "Other";
}
