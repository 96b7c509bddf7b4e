import { type RawBuilder, type SqlBool, sql } from "kysely";
import { z } from "zod";
import { idBatchInput } from "../validation/ids.js";
import { type PageRequest, pageByIdInput, toPage } from "./page.js";

/** A walk through all of a table in the order of its ids, or through only the given ones. */
export interface Scan extends PageRequest {
  ids?: string[];
}

export const scanInput = z.object({ ...pageByIdInput, ids: idBatchInput });

/** The query must also sort by this column, and take `first + 1` rows. */
export function isInScan(column: string, { after, ids = [] }: Scan): RawBuilder<SqlBool> {
  const id = sql.ref(column);
  const isLater = after === undefined ? sql`true` : sql`${id} > ${after}`;
  const isWanted = ids.length === 0 ? sql`true` : sql`${id} = any(${ids})`;
  return sql`(${isLater} and ${isWanted})`;
}

export function toRecords<Row>(rows: Row[], { first }: Scan, idOf: (row: Row) => unknown) {
  const { nodes, pageInfo } = toPage(rows, first, idOf);
  return { records: nodes, pageInfo };
}
