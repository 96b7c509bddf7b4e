// Measures paging, search and facets on a generated catalogue. It fails if a target is missed.
import { availableParallelism, loadavg } from "node:os";
import { resolve } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { startAll } from "#platform/runtime/dispose";
import type { Db } from "../subgraphs/catalog/service/tables.js";
import { type Client, createClient } from "./search/client.js";
import { measureFacets, measurePages, measureSearches } from "./search/measure.js";
import { type ShopOptions, startLoadedShop } from "./search/shop.js";

const options = new Command("npm run bench:search --")
  .option("--products <count>", "the size of the catalogue", wholeNumber, 100_000)
  .option("--data <directory>", "where loaded catalogues are kept", ".stoa/bench")
  .option("--port <port>", "the first of 50 free ports", wholeNumber, 4100)
  .parse()
  .opts<ShopOptions>();

const dispose = await startAll(async (onDispose) => {
  const db = await startLoadedShop({ ...options, data: resolve(options.data) }, onDispose);
  await report(createClient(options.port), db);
});
await dispose();

async function report(ask: Client, db: Db): Promise<void> {
  console.log(`${options.products} products, ${availableParallelism()} cores. Times are in ms.`);
  const pages = await measurePages(ask, db);
  show("The first and the last page, median", pages);
  const searches = await measureSearches(ask, options.products, "RELEVANCE");
  show("Search by relevance", searches);
  const byPrice = await measureSearches(ask, options.products, "PRICE_ASC");
  show("Search by price", byPrice);
  show("Counts, median", await measureFacets(ask));
  judge(
    "The last page costs at most twice the first",
    pages.every(({ ratio }) => ratio <= 2),
  );
  judge(
    "Search p95 is under 100 ms",
    [...searches, ...byPrice].every(({ kind, p95 }) => kind !== "all" || p95 < 100),
  );
}

function show(heading: string, rows: object[]): void {
  console.log(`\n${heading} (load average ${loadavg()[0]?.toFixed(1)})`);
  console.table(rows);
}

function judge(target: string, isMet: boolean): void {
  console.log(`${target}: ${isMet ? "met" : "MISSED"}`);
  if (!isMet) {
    process.exitCode = 1;
  }
}

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) < 100) {
    throw new InvalidArgumentError("Use a whole number of at least 100.");
  }
  return Number(text);
}
