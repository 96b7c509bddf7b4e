import { randomBytes } from "node:crypto";
import { chmod, rm } from "node:fs/promises";
import { join } from "node:path";
import pg from "pg";
import type { TestProject } from "vitest/node";
import { type Dispose, startAll } from "#platform/runtime/dispose";
import { findNats } from "../../cli/nats/binary.js";
import { preparePostgres } from "../../cli/postgres/server.js";
import { warnWithoutChromium } from "./chromium.js";
import { reservePorts } from "./ports.js";
import { makeScratchFolder } from "./scratch.js";

declare module "vitest" {
  interface ProvidedContext {
    postgresAdminUrl: string;
    natsBinary: string;
  }
}

/** One PostgreSQL serves the whole run. Each suite makes its own databases in it. */
export default function setUp(project: TestProject): Promise<Dispose> {
  return startAll(async (onDispose) => {
    warnWithoutChromium();
    onDispose(async () => warnWithoutChromium());
    const directory = await makeScratchFolder();
    onDispose(() => rm(directory, { recursive: true, force: true }));
    // Under root, PostgreSQL may run as another user.
    await chmod(directory, 0o711);
    const { port, release } = await reservePorts();
    onDispose(release);

    const postgres = await preparePostgres({
      directory: join(directory, "postgres"),
      logFile: join(directory, "postgres.log"),
      port,
      password: randomBytes(16).toString("hex"),
      maxConnections: 500,
      isDurable: false,
    });
    const server = await postgres.start();
    onDispose(server.stop);
    await server.waitUntilReady();
    await cheapenLogins(postgres.adminUrl);

    const natsBinary = await findNats({ environment: process.env, fallbackCache: directory });
    project.provide("postgresAdminUrl", postgres.adminUrl);
    project.provide("natsBinary", natsBinary);
  });
}

/** A run opens thousands of connections, and by default each hashes its password 4,096 times. */
async function cheapenLogins(adminUrl: string): Promise<void> {
  const admin = new pg.Client(adminUrl);
  await admin.connect();
  await admin.query("alter role postgres set scram_iterations = 1").finally(() => admin.end());
}
