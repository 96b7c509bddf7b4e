import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { z } from "zod";
import { components } from "../../cli/components.js";
import { fetchStatus } from "../../cli/control/client.js";
import { writeShopifyFile } from "./file.js";
import { cpuSecondsOfTree, peakKilobytesOf } from "./usage.js";

const stoa = fileURLToPath(new URL("../../../bin/stoa.js", import.meta.url));

const reportUsage =
  'data:text/javascript,process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())))';

const usageSchema = z.object({ userCPUTime: z.int(), systemCPUTime: z.int(), maxRSS: z.int() });

/** Runs the real commands, on a new shop with the default, durable settings. */
export async function measureImport({ products, port }: { products: number; port: string }) {
  const directory = await mkdtemp(join(tmpdir(), "stoa-bench-"));
  const file = join(directory, "products.csv");
  const dataDir = join(directory, "shop");
  await writeShopifyFile(file, products);
  // Their first build would run beside the import, and be counted with it.
  const STOA_SKIP = components.flatMap(({ name, backend }) => (backend ? name : [])).join();
  const shop = spawn(process.execPath, [stoa, "up", "--empty", "--data", dataDir, "--port", port], {
    env: { ...process.env, STOA_SKIP, STOA_LOG_LEVEL: "warn" },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(shop, "close");
  try {
    await untilReady(shop.stdout);
    return await measure({ file, dataDir, products, launcher: z.int().parse(shop.pid) });
  } finally {
    shop.kill();
    await ended;
    await rm(directory, { recursive: true, force: true });
  }
}

async function untilReady(output: NodeJS.ReadableStream): Promise<void> {
  for await (const line of createInterface(output)) {
    if (line.includes("Press Ctrl-C")) {
      output.resume();
      return;
    }
  }
  throw new Error("Expected a ready shop, but it ended.");
}

async function measure(run: { file: string; dataDir: string; products: number; launcher: number }) {
  const { file, dataDir, products, launcher } = run;
  const catalog = (await fetchStatus(dataDir)).components.find(({ name }) => name === "catalog");
  const command = ["--import", reportUsage, stoa, "import", file, "--json", "--data", dataDir];
  const cpuBefore = cpuSecondsOfTree(launcher);
  const started = performance.now();
  const { stdout, stderr } = await promisify(execFile)(process.execPath, command);
  const seconds = (performance.now() - started) / 1000;
  const counts = { products: z.literal(products), variants: z.literal((products * 37) / 10) };
  z.object(counts).parse(JSON.parse(stdout));
  const usage = usageSchema.parse(JSON.parse(stderr.trimEnd().split("\n").at(-1) ?? ""));
  return {
    seconds: tenths(seconds),
    commandCpu: tenths((usage.userCPUTime + usage.systemCPUTime) / 1e6),
    shopCpu: tenths(cpuSecondsOfTree(launcher) - cpuBefore),
    commandMb: Math.round(usage.maxRSS / 1024),
    shopMb: Math.round(peakKilobytesOf(z.int().parse(catalog?.pid)) / 1024),
    loadAverage: tenths(loadavg()[0] ?? 0),
  };
}

function tenths(value: number): number {
  return Math.round(value * 10) / 10;
}
