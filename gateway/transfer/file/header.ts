import type { Format } from "../formats/format.js";
import { shopify } from "../formats/shopify.js";
import { wooCommerce } from "../formats/woocommerce.js";
import type { RawCell } from "./source.js";

export const rowsAboveHeader = 30;

export interface Header {
  /** Counts from 1. */
  row: number;
  format: Format;
  /** As the file spells them. */
  names: string[];
  /** What each column holds, where the format knows it. */
  fields: (string | undefined)[];
  score: number;
}

/** The row and format that give the most known columns. One alone may be just a title. */
export function findHeader(rows: RawCell[][]): Header | undefined {
  const candidates = rows.slice(0, rowsAboveHeader + 1).flatMap((cells, index) => {
    const names = cells.map((cell) => String(cell).trim());
    const keys = names.map(keyOf);
    return [shopify, wooCommerce].map((format): Header => {
      const fields = keys.map(format.fieldOf);
      const known = new Set(fields.filter((field) => field !== undefined));
      const canNameProducts = format.namingFields.some((field) => known.has(field));
      return { row: index + 1, format, names, fields, score: canNameProducts ? known.size : 0 };
    });
  });
  const [best] = candidates.toSorted((left, right) => right.score - left.score);
  return best && best.score >= 2 ? best : undefined;
}

/** "Body (HTML)" and "body_html" both give bodyhtml. */
function keyOf(name: string): string {
  return name
    .slice(0, 200)
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}
