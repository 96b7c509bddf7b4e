// Measures Stoa against its peers and its targets. See docs/benchmarks.md.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { reasonOf } from "#platform/telemetry/log";
import { listenForStop } from "../cli/processes/stop-request.js";
import { anyPort } from "./chaos/shop.js";
import type { Figures } from "./speed/figures.js";
import { readFlags } from "./speed/flags.js";
import { partNames, runParts } from "./speed/parts.js";
import { costTable, speedTable } from "./speed/report/rates.js";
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

let figures: Figures = { rates: [] };
try {
  for await (figures of runParts(run, flags.only ?? partNames)) {
  }
  rmSync(directory, { recursive: true, force: true, maxRetries: 5 });
} catch (error) {
  console.error(`The run failed: ${reasonOf(error)}\nIts logs are in ${directory}.`);
  process.exitCode = 1;
}
const tables = `${speedTable(figures.rates)}\n\n${costTable(figures.rates)}`;
console.log(flags.json ? JSON.stringify(figures, null, 2) : tables);
