// Sells through faults, then compares what clients were told with what is stored.
// See docs/development/chaos.md.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { startAll } from "#platform/runtime/dispose";
import { reasonOf } from "#platform/telemetry/log";
import { listenForStop } from "../../cli/processes/stop-request.js";
import { type Asked, formatReport } from "./figures.js";
import { runChaos } from "./run.js";
import { anyPort } from "./shop.js";

const flags = new Command("npm run chaos --")
  .option("--checkouts <count>", "how many carts are checked out", between(50, 1_000_000), 10_000)
  .option("--faults <count>", "how many kills, freezes and cuts", between(0, 100_000), 200)
  .option("--seed <number>", "decides the shoppers and the faults", between(0, 2 ** 32 - 1), 1)
  .option("--clients <count>", "how many shop at once (default: up to 48)", between(2, 1000))
  .option("--port <port>", "the first of 50 free ports (default: at random)", between(1024, 65_000))
  .option("--json", "print the report as JSON")
  .parse()
  .opts<Asked & { seed: number; clients?: number; port?: number; json?: boolean }>();

const stopping = listenForStop();
const directory = mkdtempSync(join(tmpdir(), "stoa-chaos-"));
const options = {
  ...flags,
  clients: flags.clients ?? Math.min(48, Math.ceil(flags.checkouts / 12)),
  port: flags.port ?? anyPort(),
  directory,
  stopping,
  onProgress: (line: string) => console.error(line),
};

process.exitCode = 1;
console.error(`Starting a split shop in ${directory}.`);
try {
  const dispose = await startAll(async (onDispose) => {
    const report = await runChaos(options, onDispose);
    console.log(flags.json ? JSON.stringify(report, null, 2) : formatReport(report));
    process.exitCode = report.ok ? 0 : 1;
  });
  await dispose();
} catch (error) {
  console.error(stopping.aborted ? "Interrupted." : `The run did not finish: ${reasonOf(error)}`);
}
if (process.exitCode === 0 || stopping.aborted) {
  rmSync(directory, { recursive: true, force: true, maxRetries: 5 });
} else {
  console.error(`The shop's data and shop.log are kept in ${directory}.`);
}

function between(least: number, most: number) {
  return (text: string): number => {
    if (!/^\d+$/.test(text) || Number(text) < least || Number(text) > most) {
      throw new InvalidArgumentError(`Use a whole number from ${least} to ${most}.`);
    }
    return Number(text);
  };
}
