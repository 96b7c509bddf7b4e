// Measures `stoa import` of a generated catalogue into an empty shop. It fails if a target is missed.
import { availableParallelism } from "node:os";
import { Command } from "commander";
import { measureImport } from "./import/measure.js";

const { port } = new Command("npm run bench:import --")
  .option("--port <port>", "the first of 50 free ports", "4100")
  .parse()
  .opts<{ port: string }>();

const small = await measureImport({ products: 1000, port });
const large = await measureImport({ products: 10_000, port });
const ratio = large.seconds / small.seconds;

console.log(`${availableParallelism()} cores. The shop's CPU time includes PostgreSQL and NATS.`);
console.table({ "1,000 products": small, "10,000 products": large });
const targets = {
  "1,000 products take under 5 s": small.seconds < 5,
  [`Ten times that takes at most 12 times as long (${ratio.toFixed(1)})`]: ratio <= 12,
  "The command and the shop's process each stay under 500 MB":
    Math.max(large.commandMb, large.shopMb) < 500,
};
for (const [target, isMet] of Object.entries(targets)) {
  console.log(`${target}: ${isMet ? "met" : "MISSED"}`);
}
process.exitCode = Object.values(targets).every(Boolean) ? 0 : 1;
