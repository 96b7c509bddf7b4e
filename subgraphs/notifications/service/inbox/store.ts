import { type Insertable, sql } from "kysely";
import { isAnyOf, now } from "#platform/db/expressions";
import type { PageRequest } from "#platform/db/page";
import { newId } from "#platform/validation/ids";
import type { Db, Tables } from "../tables.js";

export async function addNotification(
  db: Db,
  entry: Omit<Insertable<Tables["notifications"]>, "id">,
): Promise<void> {
  await db
    .insertInto("notifications")
    .values({ ...entry, id: newId("notification") })
    .execute();
}

export function listNotifications(
  db: Db,
  page: PageRequest & { customerId: string; unreadOnly: boolean },
) {
  let query = inboxOf(db, page.customerId);
  if (page.after !== undefined) {
    query = query.where("id", "<", page.after);
  }
  if (page.unreadOnly) {
    query = query.where("readAt", "is", null);
  }
  return query.limit(page.first + 1).execute();
}

export function findAllNotifications(db: Db, customerId: string) {
  return inboxOf(db, customerId).execute();
}

export async function countUnread(db: Db, customerId: string): Promise<number> {
  const { count } = await db
    .selectFrom("notifications")
    .select(sql<number>`count(*)::integer`.as("count"))
    .where("customerId", "=", customerId)
    .where("readAt", "is", null)
    .executeTakeFirstOrThrow();
  return count;
}

/** Marks the whole inbox when no ids are given. */
export async function markRead(db: Db, customerId: string, ids?: string[]): Promise<void> {
  const unread = db
    .updateTable("notifications")
    .set({ readAt: now })
    .where("customerId", "=", customerId)
    .where("readAt", "is", null);
  await (ids ? unread.where(isAnyOf("id", ids)) : unread).execute();
}

function inboxOf(db: Db, customerId: string) {
  return db
    .selectFrom("notifications")
    .selectAll()
    .where("customerId", "=", customerId)
    .orderBy("id", "desc");
}
