import { join } from "node:path";
import { startLoggedServer } from "../../cli/processes/logged-server.js";
import { quietEnvironment } from "./programs.js";
import type { OnDispose, Run } from "./run.js";

/** Starts a Node program that inherits nothing, so that no variable can make it report anywhere. */
export async function startPeer(
  run: Run,
  peer: { name: string; args: string[]; readyText: string; environment?: NodeJS.ProcessEnv },
  onDispose: OnDispose,
) {
  const { name, args, readyText, environment } = peer;
  const logFile = join(run.directory, `${name}.log`);
  const options = { cwd: run.directory, env: { ...environment, ...quietEnvironment } };
  const command = { file: process.execPath, args, options };
  const server = await startLoggedServer({ command, stopSignal: "SIGTERM", logFile, readyText });
  onDispose(server.stop);
  run.stopping.addEventListener("abort", server.stop);
  await server
    .waitUntilReady()
    .finally(() => run.stopping.removeEventListener("abort", server.stop));
  return { ...server, logFile };
}
