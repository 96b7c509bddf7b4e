import { setMaxListeners } from "node:events";
import { reasonOf } from "#platform/telemetry/log";
import { compare } from "./checks/compare.js";
import { runVerify } from "./checks/verify.js";
import { createInflicter, type Inflicter } from "./faults/inflict.js";
import { startRelays } from "./faults/relays.js";
import { scheduleFaults } from "./faults/schedule.js";
import { type Asked, checkCoverage, countFigures, type Report } from "./figures.js";
import { createClient } from "./load/client.js";
import { planOf } from "./load/plan.js";
import { type Visit, visitShop } from "./load/shopper.js";
import { stockShop } from "./load/stock-shop.js";
import { startShop } from "./shop.js";
import { readStored, waitUntilSettled } from "./stored.js";

export interface RunOptions extends Asked {
  seed: number;
  clients: number;
  port: number;
  directory: string;
  stopping: AbortSignal;
  onProgress(line: string): void;
}

/** Whatever it starts is registered with `onDispose`, and the faults end before the shop stops. */
export async function runChaos(
  options: RunOptions,
  onDispose: (dispose: () => unknown) => void,
): Promise<Report> {
  const { seed, port, checkouts, onProgress } = options;
  const ending = new AbortController();
  const signal = AbortSignal.any([options.stopping, ending.signal]);
  setMaxListeners(0, signal);
  const lap = startStopwatch();

  const relays = await startRelays(port, onDispose);
  const shop = await startShop({ ...options, environment: relays.environment, signal }, onDispose);
  const { staffToken } = shop;
  const client = createClient({ port, seed, signal });
  const inflicter = await createInflicter({ shop, client, relays, signal });
  onDispose(client.dispose);
  onDispose(inflicter.dispose);
  onDispose(() => ending.abort());
  const told = await stockShop({ client, staffToken, checkouts });
  const setup = lap();

  await driveLoad(options, { client, staffToken, told }, inflicter);
  const load = lap();

  onProgress("Healing, and waiting for sagas and events.");
  await inflicter.heal();
  const backlog = await waitUntilSettled(shop, signal);
  const settling = lap();

  const stored = await readStored(shop);
  const verified = await runVerify(shop);
  signal.throwIfAborted();
  const counted = countFigures({ asked: options, told, stored, landed: [...inflicter.landed] });
  const violations = [
    ...compare(told, stored),
    ...backlog.map((detail) => ({ rule: "work-is-finished", detail })),
    ...inflicter.crashes.map((name) => ({ rule: "no-crash", detail: `${name} ended by itself` })),
    ...verified,
    ...checkCoverage(counted),
  ];
  const { requests, unanswered, retries } = client.figures;
  const figures = {
    ...counted,
    lostAnswers: Object.fromEntries(relays.lost),
    requests: { clients: options.clients, sent: requests, unanswered },
    retries: Object.fromEntries(retries),
    seconds: { setup, load, settling, checking: lap() },
  };
  return { ok: violations.length === 0, seed, figures, violations };
}

/** Faults are paced by the shoppers' numbers, so a slow machine sees the same run, only longer. */
async function driveLoad(options: RunOptions, visit: Omit<Visit, "plan">, inflicter: Inflicter) {
  const { seed, checkouts, clients, onProgress } = options;
  const { client, told } = visit;
  const schedule = scheduleFaults(options);
  const began = Date.now();
  let arrived = 0;
  let left = 0;

  async function serveShoppers(): Promise<void> {
    while (arrived < checkouts) {
      const number = arrived++;
      await Promise.all(schedule.filter(({ at }) => at === number).map(inflicter.begin));
      await visitShop({ ...visit, plan: planOf(seed, number) }).catch((error) => {
        client.signal.throwIfAborted();
        told.surprises.push(`shopper ${number}: ${reasonOf(error)}`);
      });
      left += 1;
      if (left % Math.ceil(checkouts / 20) === 0) {
        const seconds = Math.round((Date.now() - began) / 1000);
        onProgress(`${left} checkouts and ${inflicter.landed.size} faults in ${seconds} s`);
      }
    }
  }

  await Promise.all(Array.from({ length: clients }, serveShoppers));
}

/** Each call gives the whole seconds since the one before. */
function startStopwatch(): () => number {
  let last = Date.now();
  return () => {
    const seconds = Math.round((Date.now() - last) / 1000);
    last = Date.now();
    return seconds;
  };
}
