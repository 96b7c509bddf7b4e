import { setTimeout as pause } from "node:timers/promises";
import { codeOf } from "#platform/runtime/error-code";
import { graceMs } from "./child.js";
import { isRunning, type ProcessIdentity } from "./identity.js";

/** Stops a process that outlived its launcher. One that merely has the same pid is left alone. */
export async function stopLeftover(
  leftover: ProcessIdentity & { stopSignal: string },
): Promise<void> {
  const deadline = Date.now() + graceMs;
  send(leftover, leftover.stopSignal);
  send(leftover, "SIGCONT");
  while (isRunning(leftover)) {
    if (Date.now() > deadline) {
      send(leftover, "SIGKILL");
    }
    await pause(25);
  }
}

function send(target: ProcessIdentity, signal: string): void {
  try {
    if (isRunning(target)) {
      process.kill(target.pid, signal);
    }
  } catch (error) {
    if (codeOf(error) !== "ESRCH") {
      throw error;
    }
  }
}
