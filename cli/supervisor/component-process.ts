import { fileURLToPath } from "node:url";
import { z } from "zod";
import type { Environment } from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";
import { type Server, startChild } from "../processes/child.js";

const report = z.union([
  z.object({ type: z.literal("ready") }),
  z.object({ type: z.literal("failed"), message: z.string() }),
]);

/** What `stoa run` tells the launcher that started it. */
export type Report = z.output<typeof report>;

// Not bin/stoa.js: the launcher has already installed and built.
const entry = fileURLToPath(new URL("../main.js", import.meta.url));

// Left alone, V8 lets the heap grow to four times what is live before it collects again.
const nodeFlags = ["--enable-source-maps", "--heap-growing-percent=100"];

export async function startComponentProcess(
  names: readonly string[],
  environment: Environment,
): Promise<Server> {
  // A launcher has no other instance for callers to move to.
  const env = { ...environment, STOA_DRAIN_DELAY_SECONDS: "0" };
  const child = await startChild(
    {
      file: process.execPath,
      args: [...nodeFlags, entry, "run", ...names],
      options: { env, stdio: ["ignore", "inherit", "inherit", "ipc"] },
    },
    "SIGTERM",
  );
  const reported = new Promise<Report>((resolve) => {
    child.process.on("message", (message) => {
      const { data } = report.safeParse(message);
      if (data) {
        resolve(data);
      }
    });
  });

  async function waitUntilReady(): Promise<void> {
    const outcome = await Promise.race([reported, child.ended]);
    if (typeof outcome === "string") {
      throw new Error(outcome);
    }
    if (outcome.type === "failed") {
      throw new SetupError(outcome.message);
    }
  }

  return { ...child, waitUntilReady };
}
