import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Environment } from "#platform/config/settings";
import { startAll } from "#platform/runtime/dispose";
import { components } from "../../cli/components.js";
import { fetchStatus } from "../../cli/control/client.js";
import type { ComponentStatus, ShopStatus } from "../../cli/control/protocol.js";
import { signStaffToken } from "../../cli/staff-token.js";
import { reservePorts } from "./ports.js";

export const projectRoot = fileURLToPath(new URL("../..", import.meta.url));

export interface Outcome {
  /** Null if a signal ended it. */
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface Shop {
  port: number;
  dataDir: string;
  /** The launcher's. */
  pid: number;
  staffToken: string;
  status(): Promise<ShopStatus>;
  component(name: string): Promise<ComponentStatus>;
  /** Runs another command on this shop's data directory. */
  stoa(...args: string[]): Promise<Outcome>;
  /** All that the shop has printed so far, on both streams. */
  output(): string;
  /** Stops the shop, and removes its data unless `dataDir` was given. */
  stop(): Promise<Outcome>;
}

/** Runs the real `stoa up`, and returns once the shop is ready. */
export async function launchShop(
  options: {
    split?: boolean;
    empty?: boolean;
    /** The domains in other languages to run. They come up after the shop is ready. */
    backends?: string[];
    environment?: Environment;
    dataDir?: string;
    /** The first of 50 ports that the caller has reserved. */
    port?: number;
  } = {},
): Promise<Shop> {
  const environment = { STOA_SKIP: backendsExcept(options.backends), ...options.environment };
  let { dataDir = "", port = 0 } = options;
  let launcher: Watched;

  const dispose = await startAll(async (onDispose) => {
    if (!dataDir) {
      dataDir = await mkdtemp(join(tmpdir(), "stoa-test-"));
      onDispose(() => rm(dataDir, { recursive: true, force: true }));
    }
    if (!port) {
      const reservation = await reservePorts();
      onDispose(reservation.release);
      port = reservation.port;
    }
    const flags = [options.split ? "--split" : [], options.empty ? "--empty" : []].flat();
    launcher = spawnStoa(["up", "--data", dataDir, "--port", String(port), ...flags], environment);
    onDispose(() => launcher.stop());
    await launcher.ready();
  });

  const status = () => fetchStatus(dataDir);
  return {
    port,
    dataDir,
    pid: launcher.process.pid,
    staffToken: await signStaffToken({ dataDir, environment, lifeSeconds: 86_400 }),
    status,
    component: async (name) => (await status()).components.find((entry) => entry.name === name),
    stoa: (...args) => runStoa([...args, "--data", dataDir], environment),
    output: () => launcher.output(),
    stop: () => dispose().then(() => launcher.ended),
  };
}

/** A first build is slow, so a test runs only the backends that it asks for. */
function backendsExcept(wanted: string[] = []): string {
  const names = components.filter(({ backend }) => backend).map(({ name }) => name);
  return names.filter((name) => !wanted.includes(name)).join(",");
}

/** Runs a command to its end. */
export function runStoa(args: string[], environment: Environment = {}): Promise<Outcome> {
  return spawnStoa(args, environment).ended;
}

export function spawnStoa(args: string[], environment: Environment = {}): Watched {
  return watch(process.execPath, [join(projectRoot, "bin", "stoa.js"), ...args], {
    env: environment,
  });
}

export interface Watched {
  process: ChildProcess;
  /** Settles once the process has ended, and so has every child that shares its output. */
  ended: Promise<Outcome>;
  output(): string;
  /** Returns once `stoa up` says that it is ready, and throws if it ends first. */
  ready(): Promise<void>;
  stop(): Promise<Outcome>;
}

/** Starts a program with `env` added to this process's environment, less its Stoa settings. */
export function watch(file: string, args: string[], options: SpawnOptions = {}): Watched {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !name.startsWith("STOA_") || name === "STOA_CACHE_DIR",
  );
  const env = { ...Object.fromEntries(inherited), STOA_SKIP: backendsExcept(), ...options.env };
  const child = spawn(file, args, { ...options, env, stdio: ["ignore", "pipe", "pipe"] });
  const printed = { stdout: "", stderr: "" };
  let output = "";
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      printed[stream] += text;
      output += text;
    });
  }
  const ended = once(child, "close").then(([code]) => ({ code, ...printed }));

  // A worker that ends in the middle of a test must not leave a shop running.
  const terminate = () => child.kill("SIGTERM");
  process.once("exit", terminate);
  child.once("close", () => process.off("exit", terminate));

  async function ready(): Promise<void> {
    while (!printed.stdout.includes("Press Ctrl-C to stop.")) {
      const next = await Promise.race([once(child.stdout, "data"), ended]);
      if (!Array.isArray(next)) {
        throw new Error(`Expected a ready shop, but it ended with code ${next.code}:\n${output}`);
      }
    }
  }

  function stop(): Promise<Outcome> {
    terminate();
    return ended;
  }

  return { process: child, ended, output: () => output, ready, stop };
}
