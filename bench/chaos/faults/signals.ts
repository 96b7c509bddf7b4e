import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { codeOf } from "#platform/runtime/error-code";
import { identify, isRunning, type ProcessIdentity } from "../../../cli/processes/identity.js";

/** A process and its children, all suspended. One of the two methods must follow. */
export interface Suspended {
  resume(): void;
  kill(): void;
}

/**
 * Undefined if the process has ended. PostgreSQL works in children that have process groups of their
 * own, so each is signalled. The parent stops first, and so can make no more of them.
 */
export function suspend(parent: ProcessIdentity): Suspended | undefined {
  if (!send(parent, "SIGSTOP")) {
    return undefined;
  }
  const family = [parent];
  const resume = () => release("SIGCONT");

  function release(signal: NodeJS.Signals): void {
    process.off("exit", resume);
    for (const member of family.splice(0).reverse()) {
      send(member, signal);
    }
  }

  process.on("exit", resume);
  for (const child of childrenOf(parent.pid).flatMap((pid) => identify(pid) ?? [])) {
    family.push(child);
    send(child, "SIGSTOP");
  }
  return { resume, kill: () => release("SIGKILL") };
}

/** A process that merely has the same pid is left alone. */
function send(target: ProcessIdentity, signal: NodeJS.Signals): boolean {
  try {
    return isRunning(target) && process.kill(target.pid, signal);
  } catch (error) {
    if (codeOf(error) === "ESRCH") {
      return false;
    }
    throw error;
  }
}

function childrenOf(parent: number): number[] {
  return pidsWithParents()
    .map((line) => line.trim().split(/\s+/).map(Number))
    .flatMap(([pid, itsParent]) => (pid && itsParent === parent ? [pid] : []));
}

/** Small Linux images have /proc, but no ps. */
function pidsWithParents(): string[] {
  if (process.platform !== "linux") {
    return execFileSync("/bin/ps", ["-A", "-o", "pid=,ppid="], { encoding: "utf8" }).split("\n");
  }
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      try {
        return readFileSync(`/proc/${pid}/stat`, "utf8").replace(/ .*\) \S (\d+) .*/s, " $1");
      } catch {
        return [];
      }
    });
}
