// What a side's processes have used, as Linux's /proc tells it.
import { readdirSync, readFileSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import { codeOf } from "#platform/runtime/error-code";
import { sum } from "./statistics.js";

export const groups = ["Gateway", "Node", "PostgreSQL", "NATS", "Other"] as const;

export type Group = (typeof groups)[number];

export type ByGroup = Partial<Record<Group, number>>;

/** A process belongs to the group of the nearest of these that it descends from, or is. */
export type Processes = ReadonlyMap<number, Group>;

const msPerTick = 10;
const idleWindowMs = 400;
const idleShare = 0.2;
const longestCatchUpMs = 300_000;

/** Since they started, with the children that have ended. */
export function cpuMsOf(processes: Processes): ByGroup {
  return totalByGroup(processes, ({ ticks }) => ticks * msPerTick);
}

/** A page that several processes share, as PostgreSQL's do, counts once. */
export function megabytesOf(processes: Processes): ByGroup {
  return totalByGroup(processes, ({ pid }) => kilobytesOf(pid, "Pss") / 1024);
}

export function residentMegabytesOf(pid: number): number {
  return kilobytesOf(pid, "Rss") / 1024;
}

export function totalOf(figures: ByGroup): number {
  return sum(Object.values(figures));
}

/** Waits for events and jobs to be worked off, and gives the seconds for which there were some. */
export async function untilIdle(processes: Processes, signal: AbortSignal): Promise<number> {
  const started = performance.now();
  for (let busyMs = 0; busyMs < longestCatchUpMs; busyMs = performance.now() - started) {
    const before = totalOf(cpuMsOf(processes));
    await pause(idleWindowMs, undefined, { signal });
    if (totalOf(cpuMsOf(processes)) - before <= idleWindowMs * idleShare) {
      return busyMs / 1000;
    }
  }
  throw new Error(`Expected an idle shop within ${longestCatchUpMs / 1000} s, but it is busy.`);
}

type Process = { pid: number; parent: number; ticks: number };

function totalByGroup(roots: Processes, amountOf: (process: Process) => number): ByGroup {
  const all = readdirSync("/proc").flatMap(readProcess);
  const parents = new Map(all.map(({ pid, parent }) => [pid, parent]));
  const lost = [...roots].find(([pid]) => !parents.has(pid));
  if (lost) {
    throw new Error(`Expected process ${lost[0]} (${lost[1]}) to be running, but it has ended.`);
  }
  const groupOf = (pid?: number): Group | undefined =>
    pid ? (roots.get(pid) ?? groupOf(parents.get(pid))) : undefined;
  const totals: ByGroup = {};
  for (const process of all) {
    const group = groupOf(process.pid);
    if (group) {
      totals[group] = (totals[group] ?? 0) + amountOf(process);
    }
  }
  return totals;
}

function readProcess(name: string): Process[] {
  const stat = /^\d+$/.test(name) && readIfRunning(`/proc/${name}/stat`);
  if (!stat) {
    return [];
  }
  const fields = stat.slice(stat.lastIndexOf(") ") + 2).split(" ");
  const ticks = sum(fields.slice(11, 15).map(Number));
  return [{ pid: Number(name), parent: Number(fields[1]), ticks }];
}

function kilobytesOf(pid: number, field: "Pss" | "Rss"): number {
  const rollup = readIfRunning(`/proc/${pid}/smaps_rollup`) ?? "";
  return Number(new RegExp(`^${field}:\\s*(\\d+)`, "m").exec(rollup)?.[1] ?? 0);
}

function readIfRunning(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    if (["ENOENT", "ESRCH"].includes(codeOf(error) ?? "")) {
      return undefined;
    }
    throw error;
  }
}
