import { createHash, randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { generateKeys } from "#platform/auth/keys";
import { openDatabase } from "#platform/db/database";
import type { Dispose } from "#platform/runtime/dispose";
import { createLog } from "#platform/telemetry/log";
import { launcherPorts, startComponents } from "../../cli/components.js";
import { findNats } from "../../cli/nats/binary.js";
import { prepareNats } from "../../cli/nats/server.js";
import { provisionDatabases } from "../../cli/postgres/provision.js";
import { preparePostgres } from "../../cli/postgres/server.js";
import type { Db, Tables } from "../../subgraphs/catalog/service/tables.js";
import { loadCatalogue } from "./load.js";

export interface ShopOptions {
  /** Holds a folder for each size of catalogue. */
  data: string;
  products: number;
  port: number;
}

const catalog = "../../subgraphs/catalog/service/";

/** A catalogue that was loaded by other code than this is loaded again. */
const loadingCode = [
  ...["../catalogue.js", "../random.js", "../vocabulary.js", "load.js"],
  ...["lexemes", "listing-store", "words"].map((name) => `${catalog}browse/${name}.js`),
  ...fs
    .readdirSync(new URL(`${catalog}migrations`, import.meta.url))
    .map((name) => `${catalog}migrations/${name}`),
];

const keptSchema = z.object({ fingerprint: z.string(), password: z.string() });

/** The gateway and the catalog, on their own PostgreSQL and NATS, with the catalogue loaded. */
export async function startLoadedShop(
  { data, products, port }: ShopOptions,
  onDispose: (dispose: Dispose) => void,
): Promise<Db> {
  const directory = join(data, `search-${products}`);
  const stamp = join(directory, "loaded.json");
  const fingerprint = fingerprintOf(loadingCode);
  const kept = fs.existsSync(stamp) && keptSchema.parse(JSON.parse(fs.readFileSync(stamp, "utf8")));
  const isLoaded = kept && kept.fingerprint === fingerprint;
  const password = isLoaded ? kept.password : randomBytes(16).toString("hex");
  if (!isLoaded) {
    fs.rmSync(directory, { recursive: true, force: true });
    fs.mkdirSync(directory, { recursive: true });
  }
  const environment = await startServers({ directory, port, password }, onDispose);
  const log = createLog("warn");
  onDispose(await startComponents({ names: ["catalog", "gateway"], environment, log }));
  const url = z.string().parse(environment.STOA_CATALOG_DATABASE_URL);
  const { sql: db } = openDatabase<Tables>({ url, log, poolSize: 1, onEvents() {} });
  onDispose(() => db.destroy());
  if (!isLoaded) {
    console.error(`Loading ${products} products into ${directory}, once.`);
    await loadCatalogue(db, products);
    fs.writeFileSync(stamp, JSON.stringify({ fingerprint, password }), { mode: 0o600 });
  }
  return db;
}

async function startServers(
  { directory, port, password }: { directory: string; port: number; password: string },
  onDispose: (dispose: Dispose) => void,
): Promise<Record<string, string>> {
  const placeOf = (name: keyof typeof launcherPorts) => ({
    directory: join(directory, name),
    logFile: join(directory, `${name}.log`),
    port: port + launcherPorts[name],
    password,
  });
  const postgres = await preparePostgres({
    ...placeOf("postgres"),
    maxConnections: 50,
    isDurable: false,
  });
  const binary = await findNats({ environment: process.env, fallbackCache: directory });
  const nats = prepareNats({ ...placeOf("nats"), binary });
  for (const prepared of [postgres, nats]) {
    const server = await prepared.start();
    onDispose(server.stop);
    await server.waitUntilReady();
  }
  const { adminUrl } = postgres;
  const { signingKey, publicKey } = generateKeys();
  return {
    ...(await provisionDatabases({
      adminUrl,
      domains: ["catalog"],
      prefix: "stoa",
      secret: password,
    })),
    STOA_PORT: String(port),
    STOA_NATS_URL: nats.url,
    STOA_DATA_DIR: directory,
    STOA_SIGNING_KEY: signingKey,
    STOA_PUBLIC_KEYS: publicKey,
  };
}

function fingerprintOf(files: string[]): string {
  const hash = createHash("sha256");
  for (const file of files) {
    hash.update(fs.readFileSync(new URL(file, import.meta.url)));
  }
  return hash.digest("hex");
}
