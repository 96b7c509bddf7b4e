import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { launcherPorts } from "../../../cli/components.js";
import { openDataDirectory } from "../../../cli/data/directory.js";
import { randomSecret } from "../../../cli/data/secrets.js";
import { preparePostgres } from "../../../cli/postgres/server.js";
import { analyze } from "../database.js";
import { installPeers } from "../install-peers.js";
import { copyOfLoaded } from "../kept.js";
import { openEndpoint } from "../load/endpoint.js";
import { builtFile } from "../programs.js";
import type { OnDispose, Run } from "../run.js";
import { startPeer } from "../start-peer.js";
import type { Group } from "../usage.js";

/** Starts Vendure's server and worker on a fresh copy of its loaded database. */
export async function openVendure(run: Run, onDispose: OnDispose) {
  const peers = await installPeers(run);
  const load = (directory: string, onStop: OnDispose) =>
    loadVendure(run, { peers, directory }, onStop);
  const directory = await copyOfLoaded(run, { name: `vendure-${run.products}`, load }, onDispose);
  const { postgres, startRole } = await startDatabase(run, { peers, directory }, onDispose);
  // Each makes what a new shop lacks as it starts, so they take turns.
  const server = await startRole("server");
  const worker = await startRole("worker");
  return {
    processes: new Map<number, Group>([
      [server.pid, "Node"],
      [worker.pid, "Node"],
      [postgres.pid, "PostgreSQL"],
    ]),
    endpoint: openEndpoint(`http://127.0.0.1:${run.port}/shop-api`, onDispose),
  };
}

type Place = { peers: string; directory: string };

async function loadVendure(run: Run, place: Place, onDispose: OnDispose): Promise<void> {
  run.onProgress(`Loading ${run.products} products into Vendure.`);
  openDataDirectory(place.directory);
  writeFileSync(join(place.directory, "password"), randomSecret(), { mode: 0o600 });
  const { url, startRole } = await startDatabase(run, place, onDispose);
  await (await startRole("populate")).stop();
  await analyze(url);
  await (await startRole("index")).stop();
  await analyze(url);
}

/** The same PostgreSQL, started by the same code with the same settings, as Stoa's. */
async function startDatabase(run: Run, { peers, directory }: Place, onDispose: OnDispose) {
  const { adminUrl: url, start } = await preparePostgres({
    directory: join(directory, "postgres"),
    logFile: join(run.directory, "vendure-postgres.log"),
    port: run.port + launcherPorts.postgres,
    password: readFileSync(join(directory, "password"), "utf8"),
    maxConnections: 200,
    isDurable: true,
  });
  const postgres = await start();
  onDispose(postgres.stop);
  await postgres.waitUntilReady();

  function startRole(role: string) {
    const environment = {
      BENCH_ROLE: role,
      BENCH_PEERS: peers,
      BENCH_DATABASE_URL: url,
      BENCH_PORT: String(run.port),
      BENCH_PRODUCTS: String(run.products),
      TZ: "UTC",
    };
    const args = [fileURLToPath(builtFile("vendure/program.js"))];
    const name = `vendure-${role}`;
    return startPeer(run, { name, args, environment, readyText: "Role started" }, onDispose);
  }
  return { url, postgres, startRole };
}
