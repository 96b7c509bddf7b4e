import { FileError, type Findings, fileError, quoted } from "../findings.js";
import type { Format } from "../formats/format.js";
import { largestTextFile, megabyte } from "../limits.js";
import { findHeader, type Header, rowsAboveHeader } from "./header.js";
import { type Columns, isBlank, Row } from "./row.js";
import { type RawCell, readStart, type Sheet, type Source } from "./source.js";
import { openText } from "./text-sheet.js";

/** A sheet whose header has been found. */
export interface Table extends Omit<Sheet, "rows"> {
  format: Format;
  fields: string[];
  /** The rows below the header that hold something. */
  rows(findings: Findings): AsyncIterable<Row>;
}

const noHeader =
  "No row is the header of a Shopify or WooCommerce product file. Expected English column " +
  "names such as Handle, Title and Variant Price, or SKU, Name and Regular price.";

export async function openTable(source: Source, encoding?: string): Promise<Table> {
  const sheet = await openSheet(source, encoding);
  const header = findHeader(await firstRows(sheet));
  if (!header) {
    throw fileError(source.size === 0 ? "The file is empty." : noHeader);
  }
  const columns = columnsOf(header);
  return {
    description: sheet.description,
    isSemicolonSeparated: sheet.isSemicolonSeparated,
    format: header.format,
    fields: [...columns.indexes.keys()],
    async *rows(findings) {
      for (const warning of sheet.warnings) {
        findings.warn({}, warning);
      }
      let number = 0;
      for await (const cells of sheet.rows()) {
        number += 1;
        if (number > header.row && !cells.every(isBlank)) {
          checkWidth({ number, cells }, header, findings);
          yield new Row(number, cells, columns);
        }
      }
    },
  };
}

async function openSheet(source: Source, encoding?: string) {
  if (source.size > largestTextFile) {
    const [size, limit] = [source.size, largestTextFile].map((each) => Math.ceil(each / megabyte));
    throw fileError(`The file is too large: ${size} MB, and the limit is ${limit} MB. Split it.`);
  }
  const signature = (await readStart(source, 4)).toString("hex");
  if (signature === "d0cf11e0") {
    throw fileError("This is an .xls workbook, or one with a password. Save it as .xlsx or CSV.");
  }
  if (signature === "504b0304") {
    const { openWorkbook } = await import("./workbook.js");
    return openWorkbook(source);
  }
  return { ...(await openText(source, encoding)), warnings: [] };
}

async function firstRows(sheet: Sheet): Promise<RawCell[][]> {
  const rows: RawCell[][] = [];
  for await (const cells of sheet.rows()) {
    if (rows.push(cells) > rowsAboveHeader) {
      break;
    }
  }
  return rows;
}

function columnsOf({ row, names, fields }: Header): Columns {
  const problems = fields.flatMap((field, index) => {
    const first = fields.indexOf(field);
    const message = `It means the same as column ${quoted(names[first] ?? "")}. Remove one.`;
    return field !== undefined && first < index ? [{ row, column: names[index], message }] : [];
  });
  if (problems.length > 0) {
    throw new FileError(problems);
  }
  const known = fields.flatMap((field, index) => (field ? [[field, index] as const] : []));
  return { names, indexes: new Map(known) };
}

function checkWidth(row: { number: number; cells: RawCell[] }, header: Header, findings: Findings) {
  const extra = row.cells.slice(header.names.length).find((cell) => !isBlank(cell));
  if (extra !== undefined) {
    findings.error(
      { row: row.number, value: String(extra) },
      "This is beyond the header's last column. Put quotes around cells that hold the separator.",
    );
  }
  if (row.cells.length <= header.fields.findLastIndex(Boolean)) {
    findings.warn({ row: row.number }, "Rows that end early, whose missing cells change nothing");
  }
}
