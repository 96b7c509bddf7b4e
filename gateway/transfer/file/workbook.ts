import { once } from "node:events";
import { createRequire } from "node:module";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { type FileError, fileError, quoted } from "../findings.js";
import { largestUnpackedWorkbook, largestWorkbook, megabyte } from "../limits.js";
import { findHeader } from "./header.js";
import { type RawCell, readStart, type Sheet, type Source } from "./source.js";
import type { WorkbookReading } from "./workbook-thread.js";

const rowsPerTurn = 500;

/** Gives the first sheet that holds products, and a warning for each thing that is left out. */
export async function openWorkbook(source: Source): Promise<Sheet & { warnings: string[] }> {
  if (source.size > largestWorkbook) {
    throw tooLarge(`${largestWorkbook / megabyte} MB`);
  }
  const reading = await readInThread(await readStart(source, source.size));
  if (reading === "too large") {
    throw tooLarge(`${largestUnpackedWorkbook / megabyte} MB unpacked`);
  }
  if (reading === "unreadable") {
    throw fileError("This is not a readable .xlsx workbook. Save it as .xlsx or CSV, unzipped.");
  }
  const { sheets, errorCellCount } = reading;
  const [sheet, ...others] = sheets.filter(({ rows }) => findHeader(rows));
  return {
    description: `sheet ${quoted(sheet?.name ?? "")} of a workbook`,
    isSemicolonSeparated: false,
    rows: () => inTurns(sheet?.rows ?? sheets[0]?.rows ?? []),
    warnings: [
      ...others.map(({ name }) => `Further sheets of products, not imported: ${quoted(name)}`),
      ...Array(errorCellCount).fill("Cells that show an error such as #REF!, read as blank"),
    ],
  };
}

async function readInThread(bytes: Buffer): Promise<WorkbookReading> {
  // A thread runs built code, also when this module runs from source.
  const file = createRequire(import.meta.url).resolve("#workbook-thread");
  const thread = new Worker(file, { workerData: bytes, execArgv: [] });
  try {
    const [reading] = await once(thread, "message");
    return reading;
  } finally {
    await thread.terminate();
  }
}

async function* inTurns(rows: RawCell[][]): AsyncIterable<RawCell[]> {
  for (let start = 0; start < rows.length; start += rowsPerTurn) {
    yield* rows.slice(start, start + rowsPerTurn);
    await nextTurn();
  }
}

function tooLarge(limit: string): FileError {
  return fileError(`A workbook may take ${limit}. Save it as CSV, which may be larger.`);
}
