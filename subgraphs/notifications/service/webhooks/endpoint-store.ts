import { type Selectable, sql } from "kysely";
import { compileOnce } from "#platform/db/compile-once";
import { secondsFromNow } from "#platform/db/expressions";
import type { PageRequest } from "#platform/db/page";
import { newId } from "#platform/validation/ids";
import type { Db, Tables } from "../tables.js";

export type Endpoint = Selectable<Tables["webhookEndpoints"]>;
export type EndpointDetails = Pick<Endpoint, "url" | "topics" | "active">;

export function findEndpoint(db: Db, id: string): Promise<Endpoint | undefined> {
  return db.selectFrom("webhookEndpoints").selectAll().where("id", "=", id).executeTakeFirst();
}

export function lockEndpoint(db: Db, id: string): Promise<Endpoint | undefined> {
  return db
    .selectFrom("webhookEndpoints")
    .selectAll()
    .where("id", "=", id)
    .forNoKeyUpdate()
    .executeTakeFirst();
}

const selectActive = compileOnce((db: Db) =>
  db
    .selectFrom("webhookEndpoints")
    .select(["id", "topics"])
    .where("active", "=", true)
    .forKeyShare(),
);

/** None of them can be deleted before the transaction ends. */
export function holdActiveEndpoints(db: Db) {
  return selectActive(db, {});
}

export function listEndpoints(db: Db, page: PageRequest): Promise<Endpoint[]> {
  let query = db.selectFrom("webhookEndpoints").selectAll();
  if (page.after !== undefined) {
    query = query.where("id", ">", page.after);
  }
  return query
    .orderBy("id")
    .limit(page.first + 1)
    .execute();
}

export function insertEndpoint(db: Db, details: EndpointDetails, secret: string) {
  return db
    .insertInto("webhookEndpoints")
    .values({ ...details, id: newId("endpoint"), secret })
    .returningAll()
    .executeTakeFirstOrThrow();
}

export function saveEndpoint(db: Db, id: string, details: EndpointDetails) {
  return db
    .updateTable("webhookEndpoints")
    .set(details)
    .where("id", "=", id)
    .returningAll()
    .executeTakeFirst();
}

export function replaceSecret(
  db: Db,
  rotation: { id: string; secret: string; idempotencyKey?: string; overlapSeconds: number },
): Promise<Endpoint> {
  return db
    .updateTable("webhookEndpoints")
    .set({
      secret: rotation.secret,
      rotationKey: rotation.idempotencyKey ?? null,
      previousSecret: sql`secret`,
      previousSecretUntil: secondsFromNow(rotation.overlapSeconds),
    })
    .where("id", "=", rotation.id)
    .returningAll()
    .executeTakeFirstOrThrow();
}

export function removeEndpoint(db: Db, id: string): Promise<Endpoint | undefined> {
  return db.deleteFrom("webhookEndpoints").where("id", "=", id).returningAll().executeTakeFirst();
}
