import { join } from "node:path";
import { componentSetting, type Environment } from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";
import { reasonOf } from "#platform/telemetry/log";
import { launcherPorts } from "../components.js";
import { type Lock, lockDataDirectory } from "../data/lock.js";
import { randomSecret, type Secrets } from "../data/secrets.js";
import { databaseName } from "../postgres/provision.js";
import { preparePostgres } from "../postgres/server.js";
import { freePort } from "../supervisor/ports.js";
import { type Connection, connect } from "./connection.js";
import type { Task } from "./task.js";

type OnDispose = Task["onDispose"];

/** The address that the environment gives a domain, or else its database on the admin's server. */
export function databaseUrl(
  domain: string,
  shop: { environment: Environment; adminUrl?: string; prefix: string },
): string {
  const given = shop.environment[componentSetting(domain, "DATABASE_URL")];
  if (given || !shop.adminUrl) {
    return given ?? "";
  }
  const url = new URL(shop.adminUrl);
  url.pathname = `/${databaseName(shop.prefix, domain)}`;
  return url.href;
}

export async function connectTo(
  domain: string,
  url: string,
  onDispose: OnDispose,
): Promise<Connection> {
  const client = await connect(url).catch((error) => {
    throw new SetupError(
      `Cannot open the database of ${domain} at ${new URL(url).host} (${reasonOf(error)}). ` +
        "Check that PostgreSQL runs, and give this command the shop's settings.",
    );
  });
  onDispose(() => client.end());
  return { domain, client };
}

/** Keeps `stoa up` off the directory. No launcher answers at port 0. */
export async function holdDirectory(dataDir: string, onDispose: OnDispose): Promise<Lock> {
  const control = { port: 0, secret: randomSecret() };
  const lock = await lockDataDirectory(dataDir, { control, hasGivenKey: false });
  onDispose(lock.release);
  return lock;
}

/** Runs the directory's own PostgreSQL, and gives the admin's address. */
export async function startOwnServer(
  { dataDir, secrets, lock }: { dataDir: string; secrets: Secrets; lock: Lock },
  onDispose: OnDispose,
): Promise<string> {
  const { adminUrl, start } = await preparePostgres({
    directory: join(dataDir, "postgres"),
    logFile: join(dataDir, "logs", "postgres.log"),
    port: await freePort(),
    password: secrets.postgresPassword,
    maxConnections: 100,
    isDurable: true,
  });
  const server = await start();
  onDispose(server.stop);
  lock.record(server);
  await server.waitUntilReady();
  return adminUrl;
}

/** The admin's address at the PostgreSQL of a launcher that listens on `controlPort`. */
export function runningServerUrl(controlPort: number, secrets: Secrets): string {
  const port = controlPort - launcherPorts.control + launcherPorts.postgres;
  return `postgres://postgres:${secrets.postgresPassword}@127.0.0.1:${port}/postgres`;
}
