import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

/** Pids are used again, so a process is known by its pid together with when it started. */
export interface ProcessIdentity {
  pid: number;
  startedAt: string;
}

/** Gives nothing for a process that has ended, even if its parent has not collected it. */
export function identify(pid: number): ProcessIdentity | undefined {
  const { state, startedAt } = process.platform === "linux" ? askProc(pid) : askPs(pid);
  return state && startedAt && !/^[ZX]/.test(state) ? { pid, startedAt } : undefined;
}

export function isRunning({ pid, startedAt }: ProcessIdentity): boolean {
  return identify(pid)?.startedAt === startedAt;
}

function askProc(pid: number): { state?: string; startedAt?: string } {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    // The name before these fields may hold spaces and brackets of its own.
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return { state: fields[0], startedAt: `${bootId()}+${fields[19]}` };
  } catch {
    return {};
  }
}

function bootId(): string {
  try {
    return readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim();
  } catch {
    return "boot";
  }
}

function askPs(pid: number): { state?: string; startedAt?: string } {
  const { stdout } = spawnSync("/bin/ps", ["-o", "stat=,lstart=", "-p", String(pid)], {
    encoding: "utf8",
    env: { LC_ALL: "C", TZ: "UTC" },
  });
  const [state, ...date] = (stdout ?? "").trim().split(/\s+/);
  return { state, startedAt: date.join(" ") };
}
