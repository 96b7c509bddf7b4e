import type { Values } from "../cells/values.js";
import type { Row } from "../file/row.js";
import type { Findings } from "../findings.js";
import type { Draft } from "./draft.js";

/** One shop system's product file. */
export interface Format {
  name: string;
  /** What a column holds, by its name in lower case with letters and digits only. */
  fieldOf(key: string): string | undefined;
  /** A file needs one of these to say which product a row is about. */
  namingFields: string[];
  /** What the row's product is called in the file. Other rows may use any of these names. */
  namesOf(row: Row): string[];
  /** Undefined where the rows give nothing to import, which it reports. */
  readProduct(rows: Rows, reading: Reading): Draft | undefined;
}

export type Rows = [Row, ...Row[]];

export interface Reading {
  values: Values;
  findings: Findings;
  /** The fields that the file has. */
  fields: string[];
  /** The one that the user named. */
  givenCurrency?: string;
  shopCurrency: string;
  /** Whether several products of the file go by this name. */
  isShared(name: string): boolean;
}

/** Turns `{ field: [keys] }` round. */
export function fieldsByKey(keys: Record<string, string[]>): Map<string, string> {
  return new Map(Object.entries(keys).flatMap(([field, list]) => list.map((key) => [key, field])));
}
