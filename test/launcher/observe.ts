import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import pg from "pg";
import { launcherPorts } from "../../cli/components.js";
import { secretsFile } from "../../cli/data/secrets.js";

/** A line of "pid parent state" for each process. Small Linux images have /proc, but no ps. */
function processLines(): string[] {
  if (process.platform !== "linux") {
    return execFileSync("ps", ["-A", "-o", "pid=,ppid=,stat="]).toString().trim().split("\n");
  }
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      try {
        const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
        return stat.replace(/^(\d+) .*\) (\S) (\d+) .*/s, "$1 $3 $2");
      } catch {
        return [];
      }
    });
}

/** Every live process, as the system sees it, so that the launcher's own books are not trusted. */
function listProcesses(): { pid: number; parent: number }[] {
  return processLines()
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , state]) => !state.startsWith("Z"))
    .map(([pid, parent]) => ({ pid: Number(pid), parent: Number(parent) }));
}

export function childrenOf(pid: number, all = listProcesses()): number[] {
  return all.filter(({ parent }) => parent === pid).map((child) => child.pid);
}

/** A process and all its descendants. */
export function familyOf(pid: number, all = listProcesses()): number[] {
  return [pid, ...childrenOf(pid, all).flatMap((child) => familyOf(child, all))];
}

export function survivorsOf(pids: number[]): number[] {
  const alive = new Set(listProcesses().map(({ pid }) => pid));
  return pids.filter((pid) => alive.has(pid));
}

export async function query(url: string, text: string) {
  const client = new pg.Client(url);
  try {
    await client.connect();
    return (await client.query(text)).rows;
  } finally {
    await client.end();
  }
}

export function adminUrlOf({ dataDir, port }: { dataDir: string; port: number }): string {
  const { postgresPassword } = secretsFile(dataDir).read();
  return `postgres://postgres:${postgresPassword}@127.0.0.1:${port + launcherPorts.postgres}/postgres`;
}

export async function gatewayAnswers(port: number): Promise<boolean> {
  const response = await fetch(`http://127.0.0.1:${port}/graphql`, {
    method: "POST",
    headers: { "content-type": "application/json", connection: "close" },
    body: JSON.stringify({ query: "{ __typename }" }),
  });
  return (await response.json()).data?.__typename === "Query";
}
