import { randomBytes } from "node:crypto";
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { connect } from "nats";
import { inject } from "vitest";
import { reservePorts } from "#test/ports";
import { startLoggedServer } from "../../cli/processes/logged-server.js";

const names = ["one", "two", "three"];

/** Three NATS servers on loopback, as one JetStream cluster. */
export async function startNatsCluster(directory: string) {
  const { port, release } = await reservePorts();
  const login = { user: "stoa", pass: randomBytes(16).toString("hex") };
  const clientAddress = (name) => `127.0.0.1:${port + names.indexOf(name)}`;
  const routeAddress = (name) => `127.0.0.1:${port + 10 + names.indexOf(name)}`;
  const monitorAddress = (name) => `127.0.0.1:${port + 20 + names.indexOf(name)}`;
  const running = new Map();

  async function start(name: string) {
    const cwd = join(directory, name);
    const configuration = {
      server_name: name,
      listen: clientAddress(name),
      http: monitorAddress(name),
      authorization: { user: login.user, password: login.pass },
      jetstream: { store_dir: "." },
      cluster: {
        name: "stoa",
        listen: routeAddress(name),
        routes: names.map((other) => `nats://${routeAddress(other)}`),
      },
    };
    await mkdir(cwd, { recursive: true });
    await writeFile(join(cwd, "nats.conf"), JSON.stringify(configuration, null, 2));
    const server = await startLoggedServer({
      command: { file: inject("natsBinary"), args: ["--config", "nats.conf"], options: { cwd } },
      stopSignal: "SIGKILL",
      logFile: join(cwd, "nats.log"),
      readyText: "Server is ready",
    });
    running.set(name, server);
    await server.waitUntilReady();
  }

  async function kill(name: string) {
    await running.get(name).stop();
    running.delete(name);
  }

  async function ask(question) {
    const connection = await connect({
      servers: [...running.keys()].map(clientAddress),
      name: "test",
      ...login,
    });
    try {
      return await question(await connection.jetstreamManager({ checkAPI: false }), connection);
    } finally {
      await connection.close();
    }
  }

  async function nodesWithClients() {
    const found = [];
    for (const name of running.keys()) {
      const { connections } = await (await fetch(`http://${monitorAddress(name)}/connz`)).json();
      found.push(...(connections.some((client) => client.name !== "test") ? [name] : []));
    }
    return found;
  }

  await Promise.all(names.map(start));
  const urlOf = (name) => `nats://${login.user}:${login.pass}@${clientAddress(name)}`;
  return {
    url: names.map(urlOf).join(),
    kill,
    nodesWithClients,
    publish: (subject) => ask((_manager, connection) => connection.jetstream().publish(subject)),
    stream: () => ask(({ streams }) => streams.info("STOA")),
    consumers: () => ask(({ consumers }) => consumers.list("STOA").next()),
    async dispose() {
      await Promise.all([...running.keys()].map(kill));
      await release();
    },
  };
}
