import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Server } from "../processes/child.js";
import { startLoggedServer } from "../processes/logged-server.js";

const user = "stoa";

export function natsUrlOf(port: number, password: string): string {
  return `nats://${user}:${password}@127.0.0.1:${port}`;
}

/** Writes the server's configuration. `start` may be called again once the server has ended. */
export function prepareNats(options: {
  binary: string;
  directory: string;
  logFile: string;
  port: number;
  password: string;
}): { url: string; start(): Promise<Server> } {
  const { binary, directory, logFile, port, password } = options;
  const configuration = {
    listen: `127.0.0.1:${port}`,
    authorization: { user, password },
    // An event carries a whole entity, which may be as large as an RPC.
    max_payload: 8 * 1024 * 1024,
    // A consumer pulls up to 64 events, and a client that has more than this to read is cut off.
    max_pending: 512 * 1024 * 1024,
    // The outbox lets go of an event once it is acknowledged, so by then it must be on disk.
    jetstream: { store_dir: ".", sync_interval: "always" },
  };
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  writeFileSync(join(directory, "nats.conf"), JSON.stringify(configuration, null, 2), {
    mode: 0o600,
  });
  return {
    url: natsUrlOf(port, password),
    start: () =>
      startLoggedServer({
        command: {
          file: binary,
          args: ["--config", "nats.conf"],
          options: { cwd: directory, env: { PATH: process.env.PATH } },
        },
        stopSignal: "SIGINT",
        logFile,
        readyText: "Server is ready",
      }),
  };
}
