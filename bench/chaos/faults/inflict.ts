import { setTimeout as pause } from "node:timers/promises";
import { z } from "zod";
import { identify, type ProcessIdentity } from "../../../cli/processes/identity.js";
import type { Client } from "../load/client.js";
import type { Shop } from "../shop.js";
import type { Relays } from "./relays.js";
import type { Fault } from "./schedule.js";
import { suspend } from "./signals.js";

const requestsPerCut = 8;
const longestRestartMs = 180_000;

export type Inflicter = Awaited<ReturnType<typeof createInflicter>>;

/** Every pid comes from this shop's own launcher. Restarting what is killed is left to it too. */
export async function createInflicter(options: {
  shop: Shop;
  client: Client;
  relays: Relays;
  signal: AbortSignal;
}) {
  const { shop, client, relays, signal } = options;
  const landed = new Set<Fault>();
  /** The components that ended though nothing killed them. */
  const crashes: string[] = [];
  const turns = new Map<string, Promise<void>>();
  const lastSeen = new Map<string, string>();
  /** A process that was just killed may still look alive, to the launcher and to the system. */
  const killed = new Set<string>();

  async function waitUntilUp(name: string): Promise<ProcessIdentity> {
    const giveUpAt = Date.now() + longestRestartMs;
    while (Date.now() < giveUpAt) {
      const { state, pid } = (await shop.status()).components.find((it) => it.name === name) ?? {};
      const running = state === "up" && pid ? identify(pid) : undefined;
      if (running && !killed.has(labelOf(running))) {
        noteRunning(name, labelOf(running));
        return running;
      }
      await pause(200, undefined, { signal });
    }
    throw new Error(`Expected ${name} to be up again within ${longestRestartMs / 1000} s.`);
  }

  function noteRunning(name: string, label: string): void {
    const before = lastSeen.get(name) ?? label;
    if (before !== label && !killed.has(before)) {
      crashes.push(name);
    }
    lastSeen.set(name, label);
  }

  /** A fault that meets no request proves nothing, and is not counted. */
  function count(fault: Fault): void {
    if (client.figures.open > 0) {
      landed.add(fault);
    }
  }

  async function signalProcess(fault: Fault, onBegun: () => void): Promise<void> {
    const running = await waitUntilUp(fault.target);
    const suspended = suspend(running);
    if (!suspended) {
      return;
    }
    count(fault);
    onBegun();
    if (fault.kind === "freeze") {
      return pause(fault.ms, undefined, { signal }).finally(suspended.resume);
    }
    killed.add(labelOf(running));
    suspended.kill();
    await waitUntilUp(fault.target);
  }

  async function cutDatabase(fault: Fault): Promise<void> {
    await waitUntilUp(fault.target);
    await waitUntilUp("postgres");
    const text = `
      select pg_terminate_backend(pid) as ended
      from pg_stat_activity
      where datname = current_database() and usename <> current_user`;
    // Just after a restart, the domain may have no connection to lose yet.
    for (let tries = 0; tries < 10; tries++) {
      const rows = await shop.query(fault.target, text, z.object({ ended: z.boolean() }));
      if (rows.some(({ ended }) => ended)) {
        return count(fault);
      }
      await pause(500, undefined, { signal });
    }
  }

  const names = (await shop.status()).components.filter(({ pid }) => pid).map(({ name }) => name);
  await Promise.all(names.map(waitUntilUp));

  return {
    landed,
    crashes,
    /** Returns once the fault has begun. Those on one process take turns, and others overlap. */
    async begin(fault: Fault): Promise<void> {
      if (fault.target === "clients") {
        client.cutNext(requestsPerCut, () => count(fault));
        return;
      }
      if (fault.target === "services") {
        relays.cutNext(() => landed.add(fault));
        return;
      }
      const isCut = fault.kind === "cut";
      const name = isCut ? "postgres" : fault.target;
      await new Promise<void>((resolve, reject) => {
        const inflict = () => (isCut ? cutDatabase(fault) : signalProcess(fault, resolve));
        const turn = (turns.get(name) ?? Promise.resolve()).then(inflict);
        turns.set(name, turn);
        turn.then(resolve, reject);
      });
    },
    /** Returns once every fault is over and every component is up. */
    async heal(): Promise<void> {
      relays.mend();
      await Promise.all(turns.values());
      await Promise.all(names.map(waitUntilUp));
    },
    /** Call it once `signal` has aborted, which ends every freeze. */
    async dispose(): Promise<void> {
      await Promise.allSettled(turns.values());
    },
  };
}

function labelOf({ pid, startedAt }: ProcessIdentity): string {
  return `${pid} ${startedAt}`;
}
