import { json } from "#platform/db/expressions";
import type { PageRequest } from "#platform/db/page";
import { newId } from "#platform/validation/ids";
import type { Zone } from "./coverage.js";
import type { ZoneInput } from "./inputs.js";
import type { Db } from "./tables.js";

export function findZone(db: Db, id: string): Promise<Zone | undefined> {
  return db.selectFrom("zones").selectAll().where("id", "=", id).executeTakeFirst();
}

/** Deleting a zone and putting a method in it both take this lock, so one sees the other. */
export function lockZone(db: Db, id: string): Promise<Zone | undefined> {
  return db.selectFrom("zones").selectAll().where("id", "=", id).forUpdate().executeTakeFirst();
}

export function listZones(db: Db, { first, after = "" }: PageRequest): Promise<Zone[]> {
  return db
    .selectFrom("zones")
    .selectAll()
    .where("id", ">", after)
    .orderBy("id")
    .limit(first + 1)
    .execute();
}

export function insertZone(db: Db, { name, countries }: ZoneInput): Promise<Zone> {
  return db
    .insertInto("zones")
    .values({ id: newId("zone"), name, countries: json(countries) })
    .returningAll()
    .executeTakeFirstOrThrow();
}

export function replaceZone(db: Db, { id, name, countries }: Zone): Promise<Zone | undefined> {
  return db
    .updateTable("zones")
    .set({ name, countries: json(countries) })
    .where("id", "=", id)
    .returningAll()
    .executeTakeFirst();
}

export async function deleteZoneRow(db: Db, id: string): Promise<void> {
  await db.deleteFrom("zones").where("id", "=", id).execute();
}
