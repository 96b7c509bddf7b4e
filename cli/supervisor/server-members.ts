import { join } from "node:path";
import { launcherPorts } from "../components.js";
import type { State } from "../control/protocol.js";
import { findNats } from "../nats/binary.js";
import { prepareNats } from "../nats/server.js";
import { provisionDatabases } from "../postgres/provision.js";
import { preparePostgres } from "../postgres/server.js";
import type { Server } from "../processes/child.js";
import type { Launch, Member } from "./member.js";
import { isReachable } from "./ports.js";

const noEndpoints = { url: null, rpcUrl: null, language: null };

export function postgresMember(launch: Launch): Member {
  const { dataDir, settings, secrets } = launch;
  const { STOA_DATABASE_URL, STOA_DATABASE_POOL_SIZE, domainsToProvision: domains } = settings;
  const prefix = settings.STOA_DATABASE_PREFIX;
  const provision = (adminUrl: string) =>
    provisionDatabases({ adminUrl, domains, prefix, secret: secrets.roleSecret });

  if (domains.length === 0) {
    const unused = externalServer("postgres", async () => "skipped");
    return { ...unused, essential: false, boot: async () => ({}) };
  }
  if (STOA_DATABASE_URL) {
    const external = externalServer("postgres", () => probe([STOA_DATABASE_URL], 5432));
    return { ...external, essential: true, boot: () => provision(STOA_DATABASE_URL) };
  }
  const { member, port, run } = ownServer("postgres", launch);
  return {
    ...member,
    essential: true,
    async boot() {
      const { adminUrl, start } = await preparePostgres({
        directory: join(dataDir, "postgres"),
        logFile: join(dataDir, "logs", "postgres.log"),
        port,
        password: secrets.postgresPassword,
        maxConnections: 100 + domains.length * STOA_DATABASE_POOL_SIZE,
        isDurable: true,
      });
      await run(start);
      return provision(adminUrl);
    },
  };
}

/** The shop sells without NATS: events wait in the outboxes until it is back. */
export function natsMember(launch: Launch): Member {
  const { dataDir, settings, secrets, stopping } = launch;
  const { STOA_NATS_URL } = settings;
  if (STOA_NATS_URL) {
    const external = externalServer("nats", () => probe(STOA_NATS_URL.split(","), 4222));
    return { ...external, essential: false, boot: async () => ({}) };
  }
  const { member, port, run } = ownServer("nats", launch);
  return {
    ...member,
    essential: false,
    async boot(environment) {
      const binary = await findNats({
        environment,
        fallbackCache: join(dataDir, "cache"),
        signal: stopping,
        report: (progress) => console.log(progress),
      });
      const { url, start } = prepareNats({
        binary,
        directory: join(dataDir, "nats"),
        logFile: join(dataDir, "logs", "nats.log"),
        port,
        password: secrets.natsPassword,
      });
      await run(start);
      return { STOA_NATS_URL: url };
    },
  };
}

function ownServer(name: "postgres" | "nats", { settings, stopping, supervise }: Launch) {
  const port = settings.STOA_PORT + launcherPorts[name];
  let start = (): Promise<Server> => Promise.reject(new Error("it has not been set up"));
  const unit = supervise(name, () => start());

  /** The workers of a server that was killed hold its files for a moment, so it has a few tries. */
  async function run(startServer: () => Promise<Server>): Promise<void> {
    start = startServer;
    for (let attempt = 1; ; attempt++) {
      stopping.throwIfAborted();
      try {
        return await unit.start();
      } catch (error) {
        if (attempt === 4) {
          throw error;
        }
      }
    }
  }

  const status = async () => ({ ...unit.inspect(), ...noEndpoints });
  return { port, run, member: { name, addresses: [{ host: "127.0.0.1", port }], unit, status } };
}

function externalServer(name: string, findState: () => Promise<State>) {
  return {
    name,
    addresses: [],
    unit: { refusal: `Stoa does not run ${name} here. Stop and start it where it runs.` },
    status: async () => ({ state: await findState(), pid: null, ...noEndpoints }),
  };
}

async function probe(urls: string[], defaultPort: number): Promise<State> {
  const answers = await Promise.all(urls.map((url) => isReachable(url, defaultPort)));
  return answers.includes(true) ? "up" : "down";
}
