import { createReadStream } from "node:fs";
import { access, constants, stat } from "node:fs/promises";
import { SetupError } from "#platform/config/setup-error";
import { currencyInput } from "#platform/money/input";
import { codeOf } from "#platform/runtime/error-code";
import type { DecimalMark } from "../../gateway/transfer/cells/numbers.js";
import type { Source } from "../../gateway/transfer/file/source.js";
import { counted, FileError } from "../../gateway/transfer/findings.js";
import { type ImportReport, importCatalog } from "../../gateway/transfer/import-catalog.js";
import { listenForStop } from "../processes/stop-request.js";
import { createProgressBar } from "../transfer/progress-bar.js";
import { connectToShop, explainFailure } from "../transfer/running-shop.js";
import { describeImport, describeProblems } from "../transfer/summary.js";

export interface ImportFlags {
  json?: boolean;
  dryRun?: boolean;
  currency?: string;
  decimal?: DecimalMark;
  encoding?: string;
}

export async function importFile(options: ImportFlags & { file: string; dataDir: string }) {
  const currency = readCurrency(options.currency);
  const source = await openFile(options.file);
  const shop = await connectToShop(options.dataDir);
  const bar = createProgressBar();
  const stopping = new AbortController();
  let hasWritten = false;
  try {
    const report = await importCatalog({
      ...options,
      source,
      shop,
      currency,
      signal: stopping.signal,
      onProgress(progress) {
        // Until it writes, Ctrl-C can end the process at once.
        if (progress.stage === "writing" && !hasWritten) {
          hasWritten = true;
          listenForStop().addEventListener("abort", () => stopping.abort());
        }
        bar.show(progress);
      },
    }).finally(bar.stop);
    print(report, options);
  } catch (error) {
    throw explain(error, { hasWritten, wasStopped: stopping.signal.aborted });
  } finally {
    shop.dispose();
  }
}

function readCurrency(given?: string): string | undefined {
  const { success, data } = currencyInput.optional().safeParse(given);
  if (!success) {
    throw new SetupError("--currency is not valid. Set it to an ISO 4217 code, such as EUR.");
  }
  return data;
}

async function openFile(path: string): Promise<Source> {
  const found = await access(path, constants.R_OK)
    .then(() => stat(path))
    .catch((error) => {
      const reason = codeOf(error) === "ENOENT" ? "there is no such file" : codeOf(error);
      throw new SetupError(`Cannot read ${path}: ${reason}.`);
    });
  if (!found.isFile()) {
    throw new SetupError(`${path} is not a file. Give the path of a .csv or .xlsx file.`);
  }
  return { size: found.size, open: () => createReadStream(path) };
}

function print(report: ImportReport, { json, dryRun = false }: ImportFlags): void {
  const { products, variants, warnings } = report;
  if (json) {
    console.log(JSON.stringify({ products, variants, warnings }, null, 2));
  }
  // Only the summary says how the file was read and what changed, so --json does not silence it.
  (json ? console.error : console.log)(describeImport(report, dryRun));
}

function explain(error: unknown, state: { hasWritten: boolean; wasStopped: boolean }): unknown {
  const outcome = state.hasWritten
    ? "Part of the file may be imported. Run the same command again to finish."
    : "Nothing was imported.";
  if (error instanceof FileError) {
    console.error(describeProblems(error));
    return new SetupError(`The file has ${counted(error.count, "error")}. ${outcome}`);
  }
  return state.wasStopped ? new SetupError(`Stopped. ${outcome}`) : explainFailure(error, outcome);
}
