import { buffer } from "node:stream/consumers";
import { openArchive, writeArchive } from "../../../cli/backup/archive.js";
import type { DataSet } from "../data-set.js";

/** A multiple of four, so that 29 February stays a date. */
const years = 12;

function earlier(text: string): string {
  const year = /\b\d{4}(?=-\d\d-\d\d[T ]\d\d:)/g;
  return text.replace(year, (found) => String(Number(found) - years));
}

/**
 * A copy that is as old today as the data set will be in twelve years. Times inside ids and inside
 * the bodies of events stay as they were.
 */
export async function backdate({ backup, answers }: DataSet, copy: string): Promise<DataSet> {
  const { manifest, nextSection, close } = await openArchive(backup);
  const tables: Buffer[][] = [];
  for (const _table of manifest.databases.flatMap((database) => database.tables)) {
    tables.push([Buffer.from(earlier(String(await buffer(nextSection()))))]);
  }
  close();
  await writeArchive(copy, { manifest, tables, signal: new AbortController().signal });
  return { backup: copy, answers: JSON.parse(earlier(JSON.stringify(answers))) };
}
