import { SetupError } from "#platform/config/setup-error";
import { startAll } from "#platform/runtime/dispose";
import { reasonOf } from "#platform/telemetry/log";
import { listenForStop } from "../processes/stop-request.js";

export interface Task {
  /** Aborts on Ctrl-C. */
  signal: AbortSignal;
  onDispose(dispose: () => unknown): void;
}

/** Runs `work`, stops what it started, and turns any failure into one line. */
export async function runTask(name: string, work: (task: Task) => Promise<void>): Promise<void> {
  const signal = listenForStop();
  process.umask(0o077);
  try {
    const dispose = await startAll((onDispose) => work({ signal, onDispose }));
    await dispose();
  } catch (error) {
    if (signal.aborted) {
      throw new SetupError(`The ${name} was interrupted. Run it again.`);
    }
    const reason = reasonOf(error).replace(/\s+/g, " ");
    throw error instanceof SetupError ? error : new SetupError(`The ${name} failed (${reason}).`);
  }
}
