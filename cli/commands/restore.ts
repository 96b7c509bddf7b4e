import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { SetupError } from "#platform/config/setup-error";
import { codeOf } from "#platform/runtime/error-code";
import { domains } from "../../subgraphs/registry.js";
import { checkArchive, openArchive } from "../backup/archive.js";
import { type Connection, connect } from "../backup/connection.js";
import { listTables } from "../backup/contents.js";
import { writeDataFiles } from "../backup/data-files.js";
import * as databases from "../backup/databases.js";
import { loadDatabase } from "../backup/load.js";
import type { Manifest } from "../backup/manifest.js";
import { schemaOf } from "../backup/schema.js";
import { runTask, type Task } from "../backup/task.js";
import { openDataDirectory } from "../data/directory.js";
import { unusablePath } from "../data/json-file.js";
import type { Lock } from "../data/lock.js";
import { generateSecrets, type Secrets } from "../data/secrets.js";
import { provisionDatabases } from "../postgres/provision.js";
import { type LaunchSettings, readLaunchSettings } from "../supervisor/settings.js";

/** All that a restore writes before it has succeeded. */
const scaffolding = ["postgres", "logs", "lock", "format.json"];

export async function restore({ file, dataDir }: { file: string; dataDir: string }): Promise<void> {
  const settings = readLaunchSettings(process.env);
  const manifest = await checkArchive(file);
  for (const contents of manifest.databases) {
    schemaOf(contents, file);
  }
  if (settings.STOA_MODE === "production" && manifest.demo !== undefined) {
    throw new SetupError(
      `Production refuses ${file}, which holds the demo shop and its admin. Restore another backup.`,
    );
  }
  refuseUsedDirectory(dataDir);
  await runTask("restore", async (task) => {
    await refuseUsedDatabases(settings, task);
    if (settings.domainsToProvision.length === 0 && !manifest.secrets) {
      await loadDatabases(file, { settings, urls: {} }, task);
    } else {
      await restoreWithDirectory({ file, dataDir, manifest, settings }, task);
    }
  });
  console.log(`Restored the shop as it was at ${manifest.takenAt}. Start it with an empty NATS.`);
}

async function restoreWithDirectory(
  options: { file: string; dataDir: string; manifest: Manifest; settings: LaunchSettings },
  task: Task,
): Promise<void> {
  const { file, dataDir, manifest, settings } = options;
  const secrets = manifest.secrets ?? generateSecrets(settings.STOA_MODE);
  openDataDirectory(dataDir);
  const lock = await databases.holdDirectory(dataDir, task.onDispose);
  let leftovers = scaffolding;
  task.onDispose(() => {
    for (const name of leftovers) {
      rmSync(join(dataDir, name), { recursive: true, force: true });
    }
  });
  const urls = await provision({ dataDir, secrets, lock, settings }, task);
  await loadDatabases(file, { settings, urls }, task);
  writeDataFiles(dataDir, { ...manifest, secrets });
  leftovers = [];
}

async function provision(
  shop: { dataDir: string; secrets: Secrets; lock: Lock; settings: LaunchSettings },
  { onDispose }: Task,
): Promise<Record<string, string>> {
  const { settings, secrets } = shop;
  if (settings.domainsToProvision.length === 0) {
    return {};
  }
  return provisionDatabases({
    adminUrl: settings.STOA_DATABASE_URL ?? (await databases.startOwnServer(shop, onDispose)),
    domains: settings.domainsToProvision,
    prefix: settings.STOA_DATABASE_PREFIX,
    secret: secrets.roleSecret,
  });
}

/** Nothing is committed until every database has been loaded. */
async function loadDatabases(
  file: string,
  { settings, urls }: { settings: LaunchSettings; urls: Record<string, string> },
  { signal, onDispose }: Task,
): Promise<void> {
  const shop = { environment: { ...process.env, ...urls }, prefix: settings.STOA_DATABASE_PREFIX };
  const archive = await openArchive(file);
  onDispose(archive.close);
  const loaded: Connection[] = [];
  for (const contents of archive.manifest.databases) {
    const url = databases.databaseUrl(contents.domain, shop);
    const connection = await databases.connectTo(contents.domain, url, onDispose);
    const schema = schemaOf(contents, file);
    await loadDatabase(connection.client, { contents, schema, archive, signal });
    loaded.push(connection);
  }
  await Promise.all(loaded.map(({ client }) => client.query("commit")));
}

function refuseUsedDirectory(dataDir: string): void {
  let entries: string[];
  try {
    entries = existsSync(dataDir) ? readdirSync(dataDir) : [];
  } catch (error) {
    throw unusablePath(dataDir, error);
  }
  // A new volume holds lost+found.
  if (entries.some((name) => name !== "lost+found")) {
    throw new SetupError(`${dataDir} is not empty. Set --data to a new or empty directory.`);
  }
}

/** This comes before provisioning, which would change the passwords of a shop that is there. */
async function refuseUsedDatabases(settings: LaunchSettings, { signal }: Task): Promise<void> {
  const { STOA_DATABASE_URL: adminUrl, STOA_DATABASE_PREFIX: prefix } = settings;
  for (const { name } of domains) {
    signal.throwIfAborted();
    const url = databases.databaseUrl(name, { environment: process.env, adminUrl, prefix });
    if (url && (await hasTables(url))) {
      throw new SetupError(`The database of ${name} is not empty. Restore into new databases.`);
    }
  }
}

async function hasTables(url: string): Promise<boolean> {
  try {
    const client = await connect(url);
    return (await listTables(client).finally(() => client.end())).length > 0;
  } catch (error) {
    // SQLSTATE 3D000 is a database that does not exist.
    if (codeOf(error) === "3D000") {
      return false;
    }
    throw error;
  }
}
