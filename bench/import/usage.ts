// What other processes have used, as Linux's /proc tells it.
import { readdirSync, readFileSync } from "node:fs";

const ticksPerSecond = 100;

/** Of a process and all below it, those that have ended too. */
export function cpuSecondsOfTree(root: number): number {
  const processes = readdirSync("/proc").flatMap(readProcess);
  const ticksOf = (pid: number): number =>
    processes.reduce((total, each) => {
      const below = each.parent === pid ? ticksOf(each.pid) : 0;
      return total + below + (each.pid === pid ? each.ticks : 0);
    }, 0);
  return ticksOf(root) / ticksPerSecond;
}

export function peakKilobytesOf(pid: number): number {
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]);
}

function readProcess(name: string): { pid: number; parent: number; ticks: number }[] {
  try {
    const stat = readFileSync(`/proc/${Number(name)}/stat`, "utf8");
    const fields = stat.slice(stat.lastIndexOf(") ") + 2).split(" ");
    const ticks = fields.slice(11, 15).reduce((total, each) => total + Number(each), 0);
    return [{ pid: Number(name), parent: Number(fields[1]), ticks }];
  } catch {
    // It is not a process, or it has just ended.
    return [];
  }
}
