import { setTimeout as pause } from "node:timers/promises";
import { readSettings } from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";
import { drainSettings } from "#platform/runtime/lifecycle";
import { startComponents } from "../components.js";
import { listenForStop, whenAborted } from "../processes/stop-request.js";
import { refuseDemoData } from "../seeding.js";
import type { Report } from "../supervisor/component-process.js";

const drainSeconds = 10;

export async function run({ names, dataDir }: { names: string[]; dataDir: string }) {
  if (process.env.STOA_MODE === "production") {
    refuseDemoData(dataDir);
  }
  const stopRequested = whenAborted(listenForStop());
  const environment = { ...process.env, STOA_DATA_DIR: dataDir };
  // A start may be cut short at any point, since every migration is one transaction.
  const dispose = await Promise.race([
    startComponents({ names: [...new Set(names)], environment }).catch(reportFailure),
    stopRequested,
  ]);
  if (dispose) {
    await report({ type: "ready" });
    await stopRequested;
    await Promise.race([dispose(), giveUpDraining()]);
  }
}

/** Under a launcher, every process may meet the same bad setting, and the launcher says it once. */
async function reportFailure(error: unknown): Promise<undefined> {
  if (!(error instanceof SetupError) || !process.connected) {
    throw error;
  }
  await report({ type: "failed", message: error.message });
  process.exitCode = 1;
}

async function report(message: Report): Promise<void> {
  if (process.connected) {
    await new Promise((resolve) => process.send?.(message, resolve));
  }
}

async function giveUpDraining(): Promise<never> {
  const { STOA_DRAIN_DELAY_SECONDS } = readSettings(drainSettings, process.env);
  await pause((STOA_DRAIN_DELAY_SECONDS + drainSeconds) * 1000);
  throw new SetupError(`Work was still running after ${drainSeconds} seconds, and was cut off.`);
}
