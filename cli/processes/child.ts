import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";

/** How long a process may take to stop before it is killed. */
export const graceMs = 15_000;

export interface Command {
  file: string;
  args: string[];
  options?: SpawnOptions;
}

export interface Child {
  pid: number;
  process: ChildProcess;
  stopSignal: NodeJS.Signals;
  /** Says how it ended, such as "exit code 1". */
  ended: Promise<string>;
  /** Returns once it is gone. */
  stop(): Promise<void>;
}

/** A child that serves. It is running, but may not answer yet. */
export interface Server extends Child {
  /** Returns once it answers, and throws if it ends first. */
  waitUntilReady(): Promise<void>;
}

/**
 * Starts a process in a group of its own. Ctrl-C then reaches the launcher alone, which stops the
 * components before the servers that they need to finish their work.
 */
export async function startChild(command: Command, stopSignal: NodeJS.Signals): Promise<Child> {
  const child = spawn(command.file, command.args, { ...command.options, detached: true });
  const { pid } = child;
  if (pid === undefined) {
    const [error] = await once(child, "error");
    throw error;
  }
  const untie = tether(pid, stopSignal);
  const ended = new Promise<string>((resolve) => {
    child.once("close", (code, signal) => resolve(signal ?? `exit code ${code}`));
  }).finally(untie);

  async function stop(): Promise<void> {
    const timer = setTimeout(() => child.kill("SIGKILL"), graceMs);
    child.kill(stopSignal);
    // A suspended process acts on no signal until it runs again.
    child.kill("SIGCONT");
    await ended;
    clearTimeout(timer);
  }

  return { pid, process: child, stopSignal, ended, stop };
}

/**
 * A process that is killed cannot stop its children, but its pipes do close. So a shell waits on
 * one, and signals the child if the pipe closes before a line has come.
 */
function tether(pid: number, signal: NodeJS.Signals): () => Promise<void> {
  const script = `read -r line || kill -s ${signal.slice("SIG".length)} ${pid}`;
  const shell = spawn("/bin/sh", ["-c", script], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  // Without the shell, the next start still stops whatever is left.
  const gone = once(shell, "close").catch(() => {});
  shell.stdin.on("error", () => {});
  return async () => {
    shell.stdin.end("\n");
    await gone;
  };
}
