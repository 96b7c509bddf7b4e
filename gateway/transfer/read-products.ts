import type { Row } from "./file/row.js";
import type { Table } from "./file/table.js";
import { createFindings, FileError, fileError, quoted } from "./findings.js";
import type { Draft } from "./formats/draft.js";
import type { Reading, Rows } from "./formats/format.js";
import { mostRowsOfProduct, mostVariants } from "./limits.js";

/** What a first look at a file learns. It holds a few words for each product, and no rows. */
export interface Survey {
  rowCount: number;
  /** The name that a product goes by, for each of its other names. */
  aliases: Map<string, string>;
  sharedNames: Set<string>;
  rowCounts: Map<string, number>;
}

const tooManyVariants = `A product may have ${mostVariants} variants and 250 images. Split it.`;

export async function surveyTable(table: Table): Promise<Survey> {
  const aliases = new Map<string, string>();
  const sharedNames = new Set<string>();
  const rowCounts = new Map<string, number>();
  let rowCount = 0;
  for await (const row of table.rows(createFindings())) {
    rowCount += 1;
    const [name = "", ...others] = table.format.namesOf(row);
    const count = (rowCounts.get(name) ?? 0) + 1;
    rowCounts.set(name, count);
    if (name && count > mostRowsOfProduct) {
      throw fileError(tooManyVariants, { row: row.number, value: name });
    }
    for (const other of others) {
      if ((aliases.get(other) ?? name) !== name) {
        sharedNames.add(other);
      }
      aliases.set(other, aliases.get(other) ?? name);
    }
  }
  for (const [alias, name] of aliases) {
    rowCounts.set(name, (rowCounts.get(name) ?? 0) + (rowCounts.get(alias) ?? 0));
  }
  return { rowCount, aliases, sharedNames, rowCounts };
}

/** Gives each product as soon as its last row has come, so only scattered ones wait in memory. */
export async function* readProducts(
  { table, survey }: { table: Table; survey: Survey },
  reading: Reading,
  onRow: () => void,
): AsyncIterable<Draft> {
  const waiting = new Map<string, Rows>();
  for await (const row of table.rows(reading.findings)) {
    onRow();
    const [given = ""] = table.format.namesOf(row);
    const name = survey.aliases.get(given) ?? given;
    const earlier = waiting.get(name);
    earlier?.push(row);
    const rows: Rows = earlier ?? [row];
    if (name && rows.length !== survey.rowCounts.get(name)) {
      waiting.set(name, rows);
      continue;
    }
    waiting.delete(name);
    const draft = table.format.readProduct(rows, reading);
    if (draft && fits(draft, reading)) {
      reportLeftOver(rows, reading);
      yield draft;
    }
  }
  if (waiting.size > 0) {
    throw new FileError([{ message: "The file changed while it was being read. Try again." }]);
  }
}

function fits({ variants, place }: Draft, { findings }: Reading): boolean {
  if (variants.length > mostVariants) {
    findings.error(place, tooManyVariants);
  }
  return variants.length <= mostVariants;
}

function reportLeftOver(rows: Row[], { findings }: Reading): void {
  for (const cell of rows.flatMap((row) => row.leftOver())) {
    findings.warn(cell, `Values not imported from column ${quoted(cell.column)}`);
  }
}
