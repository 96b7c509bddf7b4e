import { accessSync, constants, existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { to as copyTo } from "pg-copy-streams";
import { SetupError } from "#platform/config/setup-error";
import { codeOf } from "#platform/runtime/error-code";
import { domains } from "../../subgraphs/registry.js";
import { writeArchive } from "../backup/archive.js";
import { type Connection, copyTarget } from "../backup/connection.js";
import { describeDatabase } from "../backup/contents.js";
import { readDataFiles } from "../backup/data-files.js";
import * as databases from "../backup/databases.js";
import type { DatabaseContents } from "../backup/manifest.js";
import { takeSnapshots } from "../backup/snapshots.js";
import { runTask, type Task } from "../backup/task.js";
import { checkPostgresVersion } from "../data/directory.js";
import { findLauncher } from "../data/lock.js";
import type { Secrets } from "../data/secrets.js";
import { readLaunchSettings } from "../supervisor/settings.js";

export async function backup({ file, dataDir }: { file: string; dataDir: string }): Promise<void> {
  checkDestination(file);
  const files = readDataFiles(dataDir);
  const hasGivenKey = process.env.STOA_SIGNING_KEY || findLauncher(dataDir)?.hasGivenKey;
  await runTask("backup", async (task) => {
    const { signal } = task;
    const connections = await connectToShop({ dataDir, secrets: files.secrets }, task);
    await takeSnapshots(connections, signal);
    const takenAt = new Date().toISOString();
    const contents = await Promise.all(connections.map(describeDatabase));
    const manifest = { takenAt, ...files, databases: contents };
    await writeArchive(file, { manifest, tables: copyTables(connections, contents), signal });
    console.log(`Wrote the shop as it was at ${takenAt} to ${file}. Keep it secret.`);
  });
  if (hasGivenKey || !files.secrets) {
    console.log("The shop's keys come from its environment and are not in it. Keep them too.");
  }
}

function checkDestination(file: string): void {
  if (file === "" || existsSync(file)) {
    throw new SetupError(`${file || "An empty name"} is taken. Name a file that does not exist.`);
  }
  try {
    accessSync(dirname(file), constants.W_OK);
  } catch (error) {
    throw new SetupError(`Cannot write to ${dirname(file)} (${codeOf(error)}). Name another file.`);
  }
}

async function connectToShop(shop: { dataDir: string; secrets?: Secrets }, task: Task) {
  const environment = process.env;
  const settings = readLaunchSettings(environment);
  const hasOwnServer = settings.domainsToProvision.length > 0 && !settings.STOA_DATABASE_URL;
  const adminUrl = hasOwnServer ? await reachOwnServer(shop, task) : settings.STOA_DATABASE_URL;
  const prefix = settings.STOA_DATABASE_PREFIX;
  const connections: Connection[] = [];
  for (const { name } of domains) {
    const url = databases.databaseUrl(name, { environment, adminUrl, prefix });
    connections.push(await databases.connectTo(name, url, task.onDispose));
  }
  return connections;
}

async function reachOwnServer(
  { dataDir, secrets }: { dataDir: string; secrets?: Secrets },
  { onDispose }: Task,
): Promise<string> {
  if (!secrets || !existsSync(join(dataDir, "postgres", "data"))) {
    throw new SetupError(`There are no databases in ${dataDir}. Set --data or STOA_DATABASE_URL.`);
  }
  const controlPort = findLauncher(dataDir)?.control.port;
  if (controlPort) {
    return databases.runningServerUrl(controlPort, secrets);
  }
  checkPostgresVersion(dataDir);
  const lock = await databases.holdDirectory(dataDir, onDispose);
  return databases.startOwnServer({ dataDir, secrets, lock }, onDispose);
}

/** Each copy starts only when the one before it has been read. */
function* copyTables(connections: Connection[], contents: DatabaseContents[]) {
  for (const [index, { client }] of connections.entries()) {
    for (const table of contents[index]?.tables ?? []) {
      yield client.query(copyTo(`copy ${copyTarget(table)} to stdout`));
    }
  }
}
