import { setTimeout as pause } from "node:timers/promises";
import { componentSetting, type Environment } from "#platform/config/settings";
import { relayReadably } from "#platform/telemetry/log";
import { type Command, type Server, startChild } from "../processes/child.js";
import { isReachable } from "../supervisor/ports.js";
import { backendEnvironment } from "./environment.js";

/** Nothing is written to the backend's stdin: it closes when this process dies. */
export async function startBackendProcess(
  domain: string,
  command: Command,
  environment: Environment,
): Promise<Server> {
  const env = backendEnvironment(domain, environment);
  const child = await startChild(
    {
      ...command,
      options: { env, stdio: ["pipe", "inherit", process.stderr.isTTY ? "pipe" : "inherit"] },
    },
    "SIGTERM",
  );
  if (child.process.stderr) {
    relayReadably(child.process.stderr, process.stderr);
  }
  const url = env[componentSetting(domain, "RPC_URL")] ?? "";
  // The launcher has no client certificate. A backend listens only once it can serve.
  const isUp = env.STOA_TLS_CERT_FILE ? () => isReachable(url, 443) : () => isHealthy(url);

  async function waitUntilReady(): Promise<void> {
    while (!(await isUp())) {
      const ending = await Promise.race([child.ended, pause(50)]);
      if (ending) {
        throw new Error(ending);
      }
    }
  }

  return { ...child, waitUntilReady };
}

async function isHealthy(url: string): Promise<boolean> {
  try {
    const response = await fetch(`${url}/health`, { signal: AbortSignal.timeout(2000) });
    await response.body?.cancel();
    return response.ok;
  } catch {
    return false;
  }
}
