import { unzipSync } from "fflate";
import readWorkbook, { type Row } from "read-excel-file/node";
import { FileError, fileError, quoted } from "../findings.js";
import { largestUnpackedWorkbook, largestWorkbook, megabyte } from "../limits.js";
import { findHeader } from "./header.js";
import { type RawCell, readStart, type Sheet, type Source } from "./source.js";

/** Gives the first sheet that holds products, and a warning for each thing that is left out. */
export async function openWorkbook(source: Source): Promise<Sheet & { warnings: string[] }> {
  if (source.size > largestWorkbook) {
    throw tooLarge(`${largestWorkbook / megabyte} MB`);
  }
  const bytes = await readStart(source, source.size);
  const sheets = await readSheets(bytes);
  const [sheet, ...others] = sheets.filter(({ rows }) => findHeader(rows));
  return {
    description: `sheet ${quoted(sheet?.name ?? "")} of a workbook`,
    isSemicolonSeparated: false,
    rows: () => sheet?.rows ?? sheets[0]?.rows ?? [],
    warnings: [
      ...others.map(({ name }) => `Further sheets of products, not imported: ${quoted(name)}`),
      ...errorCellsOf(bytes).map(() => "Cells that show an error such as #REF!, read as blank"),
    ],
  };
}

async function readSheets(bytes: Buffer) {
  try {
    checkUnpackedSize(bytes);
    const sheets = await readWorkbook(bytes, { trim: false });
    return sheets.map(({ sheet, data }) => ({
      name: sheet,
      rows: data.map((row) => row.map(toRawCell)),
    }));
  } catch (error) {
    throw error instanceof FileError
      ? error
      : fileError("This is not a readable .xlsx workbook. Save it as .xlsx or CSV, unzipped.");
  }
}

function checkUnpackedSize(bytes: Buffer): void {
  let size = 0;
  unzipSync(bytes, {
    filter({ originalSize }) {
      size += originalSize;
      return false;
    },
  });
  if (size > largestUnpackedWorkbook) {
    throw tooLarge(`${largestUnpackedWorkbook / megabyte} MB unpacked`);
  }
}

/** The reader gives such a cell as an empty one, and does not say so. */
function errorCellsOf(bytes: Buffer): string[] {
  const sheets = unzipSync(bytes, { filter: ({ name }) => name.includes("worksheets/") });
  return Object.values(sheets).flatMap(
    (xml) => new TextDecoder().decode(xml).match(/<(?:\w+:)?c\s[^<>]*\bt="e"/g) ?? [],
  );
}

function tooLarge(limit: string): FileError {
  return fileError(`A workbook may take ${limit}. Save it as CSV, which may be larger.`);
}

function toRawCell(value: Row[number]): RawCell {
  if (value instanceof Date) {
    return value.toISOString().replace("T00:00:00.000Z", "");
  }
  // A spreadsheet shows 15 digits, and what follows them is the noise of binary fractions.
  return typeof value === "number" ? Number(value.toPrecision(15)) : String(value ?? "");
}
