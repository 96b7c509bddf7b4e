import { sql } from "kysely";
import { isAnyOf } from "#platform/db/expressions";
import type { EventContext } from "../outlets.js";

/** Removes all that is kept about a customer or about one order, and marks the orders as erased. */
export async function forget(
  { sql: db, mailFolder }: EventContext,
  { customerId, orderId }: { customerId?: string; orderId?: string },
): Promise<void> {
  const orders = await db
    .updateTable("orders")
    .set({ erased: true, state: null, customerId: null })
    .where(sql<boolean>`customer_id = ${customerId ?? null} or id = ${orderId ?? null}`)
    .returning("id")
    .execute();
  const isOfOrders = isAnyOf(
    "orderId",
    orders.map(({ id }) => id),
  );
  const isTheirs = sql<boolean>`customer_id = ${customerId ?? null} or ${isOfOrders}`;
  await db.deleteFrom("shipments").where(isOfOrders).execute();
  await db.deleteFrom("noticeKeys").where(isOfOrders).execute();
  await db.deleteFrom("notifications").where(isTheirs).execute();
  await db.deleteFrom("webhookDeliveries").where(isTheirs).execute();
  const mail = await db.deleteFrom("mailMessages").where(isTheirs).returning("id").execute();
  // Before the commit: if this fails, the event comes again and the rows still name the files.
  await mailFolder.remove(mail.map(({ id }) => id));
}
