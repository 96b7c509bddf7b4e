import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { inject } from "vitest";
import { projectRoot, type Watched, watch } from "#test/launcher";
import { ensureBuilt } from "../../cli/backends/build.js";
import { toolchains } from "../../cli/backends/toolchains.js";
import { workplaceOf } from "../../cli/backends/workplace.js";
import { preparePostgres } from "../../cli/postgres/server.js";
import { readComposeFile, variableIn } from "../../scripts/compose-file.js";
import { domains } from "../../subgraphs/registry.js";

export const { services } = readComposeFile();

/** Where the servers' ports go within the test's 50. Stoa's own keep their distance from 4000. */
const serverOffsets = { 5432: 4, 4222: 5, 8222: 48 };

/** Runs the compose file's services as processes, with its hosts and ports moved to loopback. */
export function localCompose(options: {
  folder: string;
  port: number;
  dotenv: Record<string, string>;
}) {
  const { folder, port, dotenv } = options;
  const image = layOutTypescriptImage(join(folder, "image"));
  const running = new Map<string, Pick<Watched, "stop">>();
  const localPort = (given) => port + (serverOffsets[given] ?? given - 4000);

  function localAddress(host: string, given: string): string {
    if (host !== "127.0.0.1" && !services[host]?.expose.includes(Number(given))) {
      throw new Error(`Expected a service that exposes ${host}:${given}, but there is none.`);
    }
    return `127.0.0.1:${localPort(given)}`;
  }

  function localize(text: string): string {
    return text
      .replace(/^0\.0\.0\.0$/, "127.0.0.1")
      .replace(/^\d{4}$/, (given) => String(localPort(given)))
      .replace(/(?<=\/\/|@)([\w.-]+):(\d{4})\b/, (_all, host, given) => localAddress(host, given));
  }

  function interpolate(value: string): string {
    const variable = variableIn(value);
    const result = variable ? dotenv[variable.name] || variable.fallback : value;
    if (result === undefined) {
      throw new Error(`Expected ${variable.name} in .env, but it is not there.`);
    }
    return result;
  }

  function environmentOf(name: string) {
    const entries = Object.entries(services[name].environment);
    return {
      ...Object.fromEntries(entries.map(([key, value]) => [key, localize(interpolate(value))])),
      STOA_PORT: String(port),
      STOA_DATA_DIR: join(folder, "tmp", name),
      STOA_SKIP: dotenv.STOA_SKIP,
    };
  }

  async function programOf(name: string): Promise<string[]> {
    if (name === "nats") {
      return [inject("natsBinary")];
    }
    const domain = domains.find((entry) => services[name].image === `stoa/${entry.name}`);
    if (!domain) {
      return image.entrypoint;
    }
    const { file, args } = await ensureBuilt({
      name: domain.name,
      toolchain: toolchains[domain.backend],
      workplace: workplaceOf(domain.name, {}),
    });
    return [file, ...args];
  }

  function mounted(name: string, path: string): string {
    const mounts = (services[name].volumes ?? []).map((mount) => mount.split(":"));
    const [source] = mounts.find(([, target]) => target === path) ?? [];
    return source ? join(source.startsWith(".") ? projectRoot : folder, source) : path;
  }

  async function spawn(name: string, command = services[name].command): Promise<Watched> {
    const [file, ...args] = await programOf(name);
    const flags = command.map((word) => mounted(name, localize(word)));
    return watch(file, [...args, ...flags], { cwd: image.folder, env: environmentOf(name) });
  }

  async function startPostgres(): Promise<void> {
    const postgres = await preparePostgres({
      directory: join(folder, "postgres"),
      logFile: join(folder, "postgres.log"),
      port: localPort(5432),
      password: environmentOf("postgres").POSTGRES_PASSWORD,
      maxConnections: Number(/max_connections=(\d+)/.exec(services.postgres.command.join())[1]),
      isDurable: false,
    });
    const server = await postgres.start();
    running.set("postgres", server);
    await server.waitUntilReady();
  }

  /** Returns once the address in the service's health check answers. */
  async function start(name: string): Promise<void> {
    const started = await spawn(name);
    running.set(name, started);
    const url = localize(services[name].healthcheck.test.at(-1));
    while (!(await fetch(url).catch(() => undefined))?.ok) {
      if (await Promise.race([started.ended, pause(500)])) {
        throw new Error(`Expected ${name} to get healthy, but it ended:\n${started.output()}`);
      }
    }
  }

  return {
    environmentOf,
    up: (names: string[]) =>
      Promise.all(names.map((name) => (name === "postgres" ? startPostgres() : start(name)))),
    run: async (name: string, command?: string[]) => (await spawn(name, command)).ended,
    checkHealth(name: string) {
      const [, file, ...args] = services[name].healthcheck.test.map(localize);
      return watch(file, args).ended;
    },
    stop: (names = [...running.keys()]) =>
      Promise.all(names.map((name) => running.get(name)?.stop())),
  };
}

/** Holds only what the Dockerfile's last stage copies, so a file that the image lacks is missed. */
function layOutTypescriptImage(folder: string) {
  const text = fs.readFileSync(join(projectRoot, services.provision.build.dockerfile), "utf8");
  fs.mkdirSync(folder);
  for (const [, source, target] of text.matchAll(/^COPY --from=\w+ \/app\/(\S+) (\S+)$/gm)) {
    if (source === "node_modules") {
      fs.symlinkSync(join(projectRoot, source), join(folder, target));
    } else {
      fs.cpSync(join(projectRoot, source), join(folder, target), { recursive: true });
    }
  }
  return { folder, entrypoint: JSON.parse(/^ENTRYPOINT (.*)$/m.exec(text)[1]) };
}
