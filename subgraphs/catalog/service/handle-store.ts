import type { Db } from "./tables.js";

/** The handles in use that are this stem, or go on from it with a hyphen. */
export async function findHandlesFrom(db: Db, table: "products" | "collections", stem: string) {
  const rows = await db
    .selectFrom(table)
    .select("handle")
    .where("handle", ">=", stem)
    // A full stop is the character after a hyphen.
    .where("handle", "<", `${stem}.`)
    .execute();
  return new Set(rows.map(({ handle }) => handle));
}
