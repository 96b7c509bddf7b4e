import { randomBytes } from "node:crypto";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import pg from "pg";
import { inject } from "vitest";
import { generateKeys } from "#platform/auth/keys";
import { type Dispose, startAll } from "#platform/runtime/dispose";
import { launcherPorts } from "../../cli/components.js";
import { prepareNats } from "../../cli/nats/server.js";
import { databaseName, provisionDatabases } from "../../cli/postgres/provision.js";
import type { Server } from "../../cli/processes/child.js";
import { reservePorts } from "./ports.js";
import { makeScratchFolder } from "./scratch.js";

export interface Infrastructure {
  /** All that `startComponents` needs. */
  environment: Record<string, string>;
  stopNats(): Promise<void>;
  /** Brings NATS back on the same port, with its streams. */
  startNats(): Promise<void>;
  dispose: Dispose;
}

/** Ports, keys, a NATS server and a database per domain, shared with no other suite. */
export async function startInfrastructure(domains: readonly string[]): Promise<Infrastructure> {
  const environment: Record<string, string> = freshSecrets();
  let nats: ReturnType<typeof prepareNats>;
  let running: Server | undefined;

  async function startNats(): Promise<void> {
    running ??= await nats.start();
    await running.waitUntilReady();
  }

  async function stopNats(): Promise<void> {
    await running?.stop();
    running = undefined;
  }

  const dispose = await startAll(async (onDispose) => {
    const { port, release } = await reservePorts();
    onDispose(release);
    const dataDir = await makeScratchFolder();
    onDispose(() => rm(dataDir, { recursive: true, force: true }));

    nats = prepareNats({
      binary: inject("natsBinary"),
      directory: join(dataDir, "nats"),
      logFile: join(dataDir, "logs", "nats.log"),
      port: port + launcherPorts.nats,
      password: randomHex(16),
    });
    onDispose(stopNats);
    await startNats();

    const prefix = `test_${randomHex(6)}`;
    const adminUrl = inject("postgresAdminUrl");
    onDispose(() => dropDatabases(prefix, domains));
    Object.assign(
      environment,
      await provisionDatabases({ adminUrl, domains, prefix, secret: randomHex(16) }),
      { STOA_PORT: String(port), STOA_NATS_URL: nats.url, STOA_DATA_DIR: dataDir },
    );
  });
  return { environment, stopNats, startNats, dispose };
}

/** Drops what `provisionDatabases` made in the run's PostgreSQL. */
export async function dropDatabases(prefix: string, domains: readonly string[]): Promise<void> {
  const admin = new pg.Client(inject("postgresAdminUrl"));
  await admin.connect();
  try {
    for (const domain of domains) {
      const name = pg.escapeIdentifier(databaseName(prefix, domain));
      await admin.query(`drop database if exists ${name} with (force)`);
      await admin.query(`drop role if exists ${name}`);
    }
  } finally {
    await admin.end();
  }
}

function freshSecrets(): Record<string, string> {
  const { signingKey, publicKey } = generateKeys();
  return {
    STOA_SIGNING_KEY: signingKey,
    STOA_PUBLIC_KEYS: publicKey,
    STOA_SESSION_SECRET: randomHex(32),
  };
}

function randomHex(bytes: number): string {
  return randomBytes(bytes).toString("hex");
}
