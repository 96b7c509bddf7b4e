// Measures Stoa against its peers and its targets. It fails if an answer is wrong or a target is
// missed. See docs/benchmarks.md.
import { setMaxListeners } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { reasonOf } from "#platform/telemetry/log";
import { listenForStop } from "../cli/processes/stop-request.js";
import { anyPort } from "./chaos/shop.js";
import type { Figures } from "./speed/figures.js";
import { readFlags } from "./speed/flags.js";
import { defaultParts, runPart } from "./speed/parts.js";
import { createReport, describeMachine, formatReport } from "./speed/report/report.js";
import { type Run, workNames } from "./speed/run.js";

const flags = readFlags();
const directory = mkdtempSync(join(tmpdir(), "stoa-bench-"));
const run: Run = {
  ...flags,
  works: flags.work ?? workNames,
  port: flags.port ?? anyPort(),
  directory,
  keptDirectory: resolve(flags.data ?? directory),
  profileDirectory: flags.profile && resolve(flags.profile),
  settings: flags.set ?? {},
  stopping: listenForStop(),
  onProgress: (line) => console.error(`${Math.round(process.uptime())} s: ${line}`),
};

// Every connection of the load listens to it.
setMaxListeners(0, run.stopping);

const machine = describeMachine();
const failures: string[] = [];
let figures: Figures = { rates: [] };
for (const name of flags.only ?? defaultParts) {
  try {
    run.stopping.throwIfAborted();
    figures = await runPart(run, name, figures);
  } catch (error) {
    failures.push(`${name}: ${run.stopping.aborted ? "Interrupted." : reasonOf(error)}`);
    run.onProgress(`FAILED: ${failures.at(-1)}`);
  }
}

const report = createReport(run, { machine, figures, failures });
console.log(flags.json ? JSON.stringify(report, null, 2) : formatReport(report));
process.exitCode = report.ok ? 0 : 1;
if (failures.length === 0 || run.stopping.aborted) {
  rmSync(directory, { recursive: true, force: true, maxRetries: 5 });
} else {
  console.error(`The logs are kept in ${directory}.`);
}
