import * as fs from "node:fs";
import { join } from "node:path";
import { SetupError } from "#platform/config/setup-error";
import { reasonOf } from "#platform/telemetry/log";
import type { Command, Server } from "../processes/child.js";
import { startLoggedServer } from "../processes/logged-server.js";
import { runTool } from "../processes/run-tool.js";
import { type Account, chooseAccount } from "./account.js";
import { findPostgres } from "./binaries.js";

export interface PostgresOptions {
  /** The caller must be its only user. */
  directory: string;
  logFile: string;
  port: number;
  password: string;
  maxConnections: number;
  /** False gives speed, and loses the data if the machine fails. */
  isDurable: boolean;
}

/** Creates the cluster unless it is there. `start` may be called again once the server has ended. */
export async function preparePostgres(
  options: PostgresOptions,
): Promise<{ adminUrl: string; start(): Promise<Server> }> {
  const { directory, logFile, port, password } = options;
  const { initdb, postgres } = await findPostgres(join(directory, "..", "cache"));
  const cluster = join(directory, "data");
  fs.mkdirSync(directory, { recursive: true, mode: 0o700 });
  const account = await chooseAccount({ binary: postgres, directory, cluster });
  if (!fs.existsSync(cluster)) {
    await createCluster({ ...options, initdb, account, cluster });
  }
  return {
    adminUrl: `postgres://postgres:${password}@127.0.0.1:${port}/postgres`,
    start() {
      // After a crash this names a pid that may be a zombie's or a stranger's, and the server
      // would refuse to start. Its shared memory still keeps a second server off a live cluster.
      fs.rmSync(join(cluster, "postmaster.pid"), { force: true });
      return startLoggedServer({
        command: isolated(account.command(postgres, ["-D", cluster, ...serverFlags(options)])),
        // SIGTERM would wait for every client to leave.
        stopSignal: "SIGINT",
        logFile,
        readyText: "database system is ready to accept connections",
      });
    },
  };
}

/** The cluster gets its name only when it is whole, so an interrupted first start leaves none. */
async function createCluster(
  options: PostgresOptions & { initdb: string; account: Account; cluster: string },
): Promise<void> {
  const { directory, password, isDurable, initdb, account, cluster } = options;
  for (const abandoned of fs.readdirSync(directory).filter((name) => name.startsWith("draft-"))) {
    fs.rmSync(join(directory, abandoned), { recursive: true, force: true, maxRetries: 10 });
  }
  const draft = fs.mkdtempSync(join(directory, "draft-"));
  const passwordFile = join(draft, "password");
  fs.writeFileSync(passwordFile, password, { mode: 0o600 });
  account.own(draft);
  account.own(passwordFile);
  const flags = [
    `--pgdata=${join(draft, "data")}`,
    "--username=postgres",
    `--pwfile=${passwordFile}`,
    "--auth=scram-sha-256",
    "--encoding=UTF8",
    "--locale=C",
    "--locale-provider=builtin",
    "--builtin-locale=C.UTF-8",
    // Text search and pg_trgm ask the C library, not the provider, what a letter is.
    `--lc-ctype=${process.platform === "darwin" ? "en_US.UTF-8" : "C.UTF-8"}`,
    ...(isDurable ? [] : ["--no-sync"]),
  ];
  try {
    await runTool(isolated(account.command(initdb, flags)));
    fs.renameSync(join(draft, "data"), cluster);
  } catch (error) {
    throw new SetupError(
      `PostgreSQL could not be set up (${reasonOf(error)}). Fix that, or set STOA_DATABASE_URL.`,
    );
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
}

function serverFlags({ port, maxConnections, isDurable }: PostgresOptions): string[] {
  const settings = {
    listen_addresses: "127.0.0.1",
    port,
    unix_socket_directories: "",
    max_connections: maxConnections,
    timezone: "UTC",
    fsync: isDurable ? "on" : "off",
    ...(isDurable ? {} : { full_page_writes: "off", wal_level: "minimal", max_wal_senders: 0 }),
  };
  return Object.entries(settings).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
}

/** PGDATA, PGPORT and the user's language must not reach the server, nor must Stoa's secrets. */
function isolated(command: Command): Command {
  const env = { PATH: process.env.PATH, LC_ALL: "C" };
  return { ...command, options: { ...command.options, cwd: "/", env } };
}
