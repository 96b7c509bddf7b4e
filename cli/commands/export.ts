import { createWriteStream } from "node:fs";
import { lstat, rename, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { SetupError } from "#platform/config/setup-error";
import { codeOf } from "#platform/runtime/error-code";
import { exportCatalog } from "../../gateway/transfer/export-catalog.js";
import { connectToShop, explainFailure } from "../transfer/running-shop.js";

export async function exportFile({ dataDir, output }: { dataDir: string; output?: string }) {
  const shop = await connectToShop(dataDir);
  try {
    const text = exportCatalog(shop);
    await (output === undefined
      ? pipeline(text, process.stdout, { end: false })
      : writeWhole(text, output));
  } catch (error) {
    if (error instanceof Error && "syscall" in error) {
      throw new SetupError(`Cannot write to ${output ?? "standard output"}: ${codeOf(error)}.`);
    }
    throw explainFailure(error, "The export is not complete. Run it again.");
  } finally {
    shop.dispose();
  }
}

/** An export that fails leaves the last one as it was. A link or a device is written through. */
async function writeWhole(text: AsyncIterable<string>, path: string): Promise<void> {
  const existing = await lstat(path).catch(() => undefined);
  if (existing && !existing.isFile()) {
    return pipeline(text, createWriteStream(path));
  }
  const draft = `${path}.${process.pid}.draft`;
  try {
    await pipeline(text, createWriteStream(draft, { mode: existing?.mode }));
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}
