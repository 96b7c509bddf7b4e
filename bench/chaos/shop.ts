import { execFile } from "node:child_process";
import { randomInt } from "node:crypto";
import { closeSync, openSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import pg from "pg";
import type { z } from "zod";
import type { Dispose } from "#platform/runtime/dispose";
import { components, launcherPorts } from "../../cli/components.js";
import { fetchStatus } from "../../cli/control/client.js";
import type { ShopStatus } from "../../cli/control/protocol.js";
import { secretsFile } from "../../cli/data/secrets.js";
import { type Child, startChild } from "../../cli/processes/child.js";
import { signStaffToken } from "../../cli/staff-token.js";

const stoa = fileURLToPath(new URL("../../../bin/stoa.js", import.meta.url));
const daySeconds = 86_400;

export interface Shop {
  port: number;
  staffToken: string;
  status(): Promise<ShopStatus>;
  /** Reads a domain's database directly, so that no service is taken at its word. */
  query<Row>(domain: string, text: string, row: z.ZodType<Row>): Promise<Row[]>;
  /** Runs a `stoa` command on this shop, and gives what it printed, whatever its exit code. */
  command(args: string[]): Promise<{ stdout: string; stderr: string }>;
}

/** Starts an empty split shop in `directory`, where its output goes to shop.log. */
export async function startShop(
  options: { directory: string; port: number; environment: NodeJS.ProcessEnv; signal: AbortSignal },
  onDispose: (dispose: Dispose) => void,
): Promise<Shop> {
  const { directory, port, signal } = options;
  const dataDir = join(directory, "data");
  const env = { ...shopEnvironment(), ...options.environment };
  const log = openSync(join(directory, "shop.log"), "a");
  const args = [stoa, "up", "--split", "--empty", "--data", dataDir, "--port", String(port)];
  const launcher = await startChild(
    { file: process.execPath, args, options: { env, stdio: ["ignore", log, log] } },
    "SIGTERM",
  );
  closeSync(log);
  onDispose(launcher.stop);
  await waitUntilReady({ launcher, dataDir, signal });
  const password = secretsFile(dataDir).read()?.postgresPassword;
  const server = `postgres://postgres:${password}@127.0.0.1:${port + launcherPorts.postgres}`;

  return {
    port,
    staffToken: await signStaffToken({ dataDir, environment: env, lifeSeconds: daySeconds }),
    status: () => fetchStatus(dataDir),
    query: async (domain, text, row) =>
      row.array().parse(await ask(`${server}/stoa_${domain}`, text)),
    command: (args) =>
      new Promise((resolve) => {
        const running = { env, signal, maxBuffer: 2 ** 28 };
        const line = [stoa, ...args, "--data", dataDir];
        execFile(process.execPath, line, running, (_error, stdout, stderr) =>
          resolve({ stdout, stderr }),
        );
      }),
  };
}

/** The first of 50 ports, below those that the tests and outgoing connections take. */
export function anyPort(): number {
  return 12_000 + 50 * randomInt(160);
}

/** The caller's own settings could name a real shop's servers, so only the cache is inherited. */
function shopEnvironment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(STOA|OTEL|npm)_/.test(name) || name === "STOA_CACHE_DIR",
  );
  const backends = components.filter(({ backend }) => backend).map(({ name }) => name);
  return {
    ...Object.fromEntries(inherited),
    APOLLO_TELEMETRY_DISABLED: "true",
    STOA_SKIP: backends.join(","),
    STOA_LOG_LEVEL: "warn",
    STOA_ACCESS_TOKEN_SECONDS: String(daySeconds),
  };
}

async function waitUntilReady(options: { launcher: Child; dataDir: string; signal: AbortSignal }) {
  const { launcher, dataDir, signal } = options;
  for (;;) {
    const ending = await Promise.race([launcher.ended, pause(250, undefined, { signal })]);
    if (ending) {
      throw new Error(`Expected a ready shop, but it ended with ${ending}.`);
    }
    const status = await fetchStatus(dataDir).catch(() => undefined);
    if (status?.ready && status.components.every(({ state }) => /^(up|skipped)$/.test(state))) {
      return;
    }
  }
}

async function ask(connectionString: string, text: string): Promise<unknown[]> {
  const client = new pg.Client({ connectionString, connectionTimeoutMillis: 30_000 });
  // A lost connection also fails the query, which is where it is reported.
  client.on("error", () => {});
  try {
    await client.connect();
    return (await client.query(text)).rows;
  } finally {
    await client.end();
  }
}
