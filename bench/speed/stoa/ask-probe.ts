import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { builtFile } from "../programs.js";
import type { Run } from "../run.js";

type ProbeCommand = "startProfile" | "stopProfile" | "collectGarbage";

export function probeEnvironment({ directory }: Run) {
  const NODE_OPTIONS = `--import=${builtFile("stoa/probe.js").href}`;
  return { NODE_OPTIONS, BENCH_PROBE_DIRECTORY: directory };
}

/** Gives the answer, as JSON, of the probe in one of Stoa's Node processes. */
export async function askProbe(run: Run, pid: number, command: ProbeCommand): Promise<string> {
  const path = join(run.directory, String(pid));
  writeFileSync(`${path}.question`, command);
  process.kill(pid, "SIGUSR2");
  while (!existsSync(`${path}.answer`)) {
    // This throws if the process has ended.
    process.kill(pid, 0);
    await pause(20, undefined, { signal: run.stopping });
  }
  const answer = readFileSync(`${path}.answer`, "utf8");
  rmSync(`${path}.answer`);
  return answer;
}

/** `pids` names each process. One alone needs no name in its file's. */
export function createProfiler(run: Run, pids: ReadonlyMap<number, string>) {
  return async <Result>(name: string, during: () => Promise<Result>): Promise<Result> => {
    const { profileDirectory } = run;
    if (!profileDirectory) {
      return during();
    }
    mkdirSync(profileDirectory, { recursive: true });
    await Promise.all([...pids.keys()].map((pid) => askProbe(run, pid, "startProfile")));
    const result = await during();
    for (const [pid, component] of pids) {
      const words = pids.size > 1 ? `${name} ${component}` : name;
      const file = join(profileDirectory, `${words.toLowerCase().replace(/\W+/g, "-")}.cpuprofile`);
      writeFileSync(file, await askProbe(run, pid, "stopProfile"));
      run.onProgress(`Wrote ${file}.`);
    }
    return result;
  };
}
