// Reading a workbook takes seconds without a pause, which a gateway that is selling cannot spare.
import { parentPort, workerData } from "node:worker_threads";
import { unzipSync } from "fflate";
import readWorkbook, { type Row } from "read-excel-file/node";
import { largestUnpackedWorkbook } from "../limits.js";
import type { RawCell } from "./source.js";

export type WorkbookReading =
  | { sheets: { name: string; rows: RawCell[][] }[]; errorCellCount: number }
  | "too large"
  | "unreadable";

parentPort?.postMessage(await read(Buffer.from(workerData)).catch(() => "unreadable"));

async function read(bytes: Buffer): Promise<WorkbookReading> {
  if (unpackedSizeOf(bytes) > largestUnpackedWorkbook) {
    return "too large";
  }
  const sheets = (await readWorkbook(bytes, { trim: false })).map(({ sheet, data }) => ({
    name: sheet,
    rows: data.map((row) => row.map(toRawCell)),
  }));
  return { sheets, errorCellCount: errorCellsOf(bytes).length };
}

function unpackedSizeOf(bytes: Buffer): number {
  let size = 0;
  unzipSync(bytes, {
    filter({ originalSize }) {
      size += originalSize;
      return false;
    },
  });
  return size;
}

/** The reader gives such a cell as an empty one, and does not say so. */
function errorCellsOf(bytes: Buffer): string[] {
  const sheets = unzipSync(bytes, { filter: ({ name }) => name.includes("worksheets/") });
  return Object.values(sheets).flatMap(
    (xml) => new TextDecoder().decode(xml).match(/<(?:\w+:)?c\s[^<>]*\bt="e"/g) ?? [],
  );
}

function toRawCell(value: Row[number]): RawCell {
  if (value instanceof Date) {
    return value.toISOString().replace("T00:00:00.000Z", "");
  }
  // A spreadsheet shows 15 digits, and what follows them is the noise of binary fractions.
  return typeof value === "number" ? Number(value.toPrecision(15)) : String(value ?? "");
}
