import { pipeline, Readable } from "node:stream";
import { CsvError, type Options, parse } from "csv-parse";
import { parse as parseText } from "csv-parse/sync";
import { fileError } from "../findings.js";
import { largestRow, megabyte } from "../limits.js";
import { decode, detectEncoding } from "./encoding.js";
import { findHeader, rowsAboveHeader } from "./header.js";
import type { Sheet, Source } from "./source.js";

const separators = [",", ";", "\t", "|"];

const dialect: Options = {
  record_delimiter: ["\r\n", "\n", "\r"],
  relax_column_count: true,
  // Inch marks, as in 12" pan, are often left unquoted.
  relax_quotes: true,
  ltrim: true,
  max_record_size: largestRow,
};

/** The separator is the one that gives the best header. */
export async function openText(source: Source, givenEncoding?: string): Promise<Sheet> {
  const encoding = await detectEncoding(source, givenEncoding);
  const start = await startOf(decode(source, encoding));
  const scores = separators.map((each) => findHeader(firstRows(start, each))?.score ?? 0);
  const delimiter = separators[scores.indexOf(Math.max(...scores))] ?? ",";
  return {
    description: `${encoding} text`,
    isSemicolonSeparated: delimiter === ";",
    rows: () => readRows(decode(source, encoding), delimiter),
  };
}

async function startOf(text: AsyncIterable<string>): Promise<string> {
  let start = "";
  for await (const chunk of text) {
    start += chunk;
    if (start.length > 60_000) {
      break;
    }
  }
  return start;
}

function firstRows(start: string, delimiter: string): string[][] {
  const lines = start.split(/\r\n?|\n/, rowsAboveHeader + 1);
  const options = { ...dialect, delimiter, skip_records_with_error: true };
  return lines.flatMap((line) => parseText(line, options));
}

async function* readRows(text: AsyncIterable<string>, delimiter: string): AsyncIterable<string[]> {
  const parser = parse({ ...dialect, delimiter });
  try {
    // A failure on either side reaches the loop through the parser.
    yield* pipeline(Readable.from(text, { highWaterMark: 1 }), parser, () => {});
  } catch (error) {
    throw error instanceof CsvError ? explain(error, parser.info.records + 1) : error;
  }
}

function explain({ code }: CsvError, row: number): Error {
  const message =
    code === "CSV_MAX_RECORD_SIZE"
      ? `A row may take ${largestRow / megabyte} MB. Look for a quote that is never closed.`
      : "A quote here is never closed, or the file is cut short. Write a quote in a cell twice.";
  return fileError(message, { row });
}
