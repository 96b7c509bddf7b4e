import { setTimeout as pause } from "node:timers/promises";
import { SetupError } from "#platform/config/setup-error";
import { type Log, reasonOf } from "#platform/telemetry/log";
import type { State } from "../control/protocol.js";
import type { Server } from "../processes/child.js";

const firstDelayMs = 250;
const longestDelayMs = 10_000;
/** A process that ran for this long was healthy, and its next restart is prompt again. */
const steadyMs = 30_000;

/** One process that is kept running, from `start` until `stop`. */
export interface Unit {
  inspect(): { state: State; pid: number | null };
  /** Returns once it is up. Throws if the next attempt fails, though the attempts go on. */
  start(): Promise<void>;
  /** Returns once it is gone. */
  stop(): Promise<void>;
}

export function createUnit(options: { name: string; launch(): Promise<Server>; log: Log }): Unit {
  const { name, launch, log } = options;
  const waiting: { resolve(): void; reject(error: Error): void }[] = [];
  let state: State = "starting";
  let server: Server | undefined;
  let current: { stop: AbortController; finished: Promise<void> } | undefined;
  let hasBeenUp = false;

  function tellWaiting(failure?: Error): void {
    for (const { resolve, reject } of waiting.splice(0)) {
      failure ? reject(failure) : resolve();
    }
  }

  /** Gives the reason that the process ended. */
  async function runOnce(stopping: AbortSignal): Promise<string> {
    const stopServer = () => server?.stop();
    stopping.addEventListener("abort", stopServer);
    try {
      state = "starting";
      server = await launch();
      stopping.throwIfAborted();
      await server.waitUntilReady();
      stopping.throwIfAborted();
      state = "up";
      hasBeenUp = true;
      tellWaiting();
      return await server.ended;
    } catch (error) {
      if (!stopping.aborted) {
        tellWaiting(startFailure(name, error));
      }
      return reasonOf(error);
    } finally {
      state = "down";
      stopping.removeEventListener("abort", stopServer);
      await stopServer();
      server = undefined;
    }
  }

  async function keepRunning(stopping: AbortSignal): Promise<void> {
    let delayMs = 0;
    while (!stopping.aborted) {
      const began = Date.now();
      const reason = await runOnce(stopping);
      delayMs = nextDelay(delayMs, Date.now() - began);
      // A failure to start at all is for the caller of `start` to report.
      if (hasBeenUp && !stopping.aborted) {
        log.warn({ process: name, reason, delayMs }, "process ended; restarting");
      }
      await pause(delayMs, undefined, { signal: stopping }).catch(() => {});
    }
    state = "stopped";
  }

  return {
    inspect: () => ({ state, pid: server?.pid ?? null }),
    async start() {
      if (!current || current.stop.signal.aborted) {
        const stop = new AbortController();
        const previous = current?.finished ?? Promise.resolve();
        current = { stop, finished: previous.then(() => keepRunning(stop.signal)) };
      } else if (state === "up") {
        return;
      }
      await new Promise<void>((resolve, reject) => waiting.push({ resolve, reject }));
    },
    async stop() {
      current?.stop.abort();
      state = state === "up" ? "down" : state;
      tellWaiting(new SetupError(`${name} was stopped before it was up.`));
      await current?.finished;
    },
  };
}

export function nextDelay(lastDelayMs: number, ranForMs: number): number {
  const doubled = Math.max(firstDelayMs, lastDelayMs * 2);
  return ranForMs >= steadyMs ? firstDelayMs : Math.min(doubled, longestDelayMs);
}

function startFailure(name: string, error: unknown): SetupError {
  return error instanceof SetupError
    ? error
    : new SetupError(`Could not start ${name}: ${reasonOf(error)}.`);
}
