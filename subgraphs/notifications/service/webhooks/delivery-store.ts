import { type Insertable, type Selectable, sql, type UpdateObject } from "kysely";
import { json, now, secondsFromNow } from "#platform/db/expressions";
import type { PageRequest } from "#platform/db/page";
import { newId } from "#platform/validation/ids";
import type { Db, Tables } from "../tables.js";
import type { Attempt } from "./post.js";

export type Delivery = Selectable<Tables["webhookDeliveries"]>;
export type DeliveryOutcome = UpdateObject<Tables, "webhookDeliveries">;

export interface LeasedDelivery
  extends Pick<Delivery, "id" | "endpointId" | "payload" | "attemptCount"> {
  url: string;
  secrets: string[];
}

export async function addDeliveries(
  db: Db,
  deliveries: Omit<Insertable<Tables["webhookDeliveries"]>, "id">[],
): Promise<void> {
  const rows = deliveries.map((delivery) => ({ ...delivery, id: newId("webhook") }));
  await db.insertInto("webhookDeliveries").values(rows).execute();
}

/** Takes one due delivery for each active endpoint that is not busy. */
export async function leaseDueDeliveries(
  db: Db,
  { busyEndpointIds, seconds }: { busyEndpointIds: string[]; seconds: number },
): Promise<LeasedDelivery[]> {
  const { rows } = await sql<LeasedDelivery>`
    with due as materialized (
      select oldest.id, url, secret,
        case when previous_secret_until > now() then previous_secret end as previous_secret
      from webhook_endpoints as endpoint
      cross join lateral (
        select id
        from webhook_deliveries
        where endpoint_id = endpoint.id
          and status = 'PENDING'
          and next_attempt_at <= now()
          and leased_until <= now()
        order by next_attempt_at, id
        limit 1
        for update skip locked
      ) as oldest
      where active and endpoint.id <> all(${busyEndpointIds})
    )
    update webhook_deliveries
    set leased_until = ${secondsFromNow(seconds)}, attempt_count = attempt_count + 1
    from due
    where webhook_deliveries.id = due.id
    returning due.id, endpoint_id, payload, attempt_count, url,
      array_remove(array[secret, previous_secret], null) as secrets
  `.execute(db);
  return rows;
}

/** Logs an attempt and ends its lease, unless another sender has taken the delivery since. */
export async function settleDelivery(
  db: Db,
  delivery: LeasedDelivery,
  { attempt, outcome }: { attempt: Attempt; outcome: DeliveryOutcome },
): Promise<void> {
  await db
    .updateTable("webhookDeliveries")
    .set({ ...outcome, leasedUntil: now, attempts: sql`attempts || ${json([attempt])}` })
    .where("id", "=", delivery.id)
    .where("attemptCount", "=", delivery.attemptCount)
    .execute();
}

/** Undefined unless the delivery's endpoint is active. */
export function makeDeliveryDue(db: Db, id: string): Promise<Delivery | undefined> {
  const active = db.selectFrom("webhookEndpoints").select("id").where("active", "=", true);
  return db
    .updateTable("webhookDeliveries")
    .set({ status: "PENDING", nextAttemptAt: now })
    .where("id", "=", id)
    .where("endpointId", "in", active)
    .returningAll()
    .executeTakeFirst();
}

export function findDelivery(db: Db, id: string): Promise<Delivery | undefined> {
  return db.selectFrom("webhookDeliveries").selectAll().where("id", "=", id).executeTakeFirst();
}

export function listDeliveries(
  db: Db,
  page: PageRequest & { endpointId?: string; status?: Delivery["status"] },
): Promise<Delivery[]> {
  let query = db.selectFrom("webhookDeliveries").selectAll();
  if (page.after !== undefined) {
    query = query.where("id", "<", page.after);
  }
  if (page.endpointId !== undefined) {
    query = query.where("endpointId", "=", page.endpointId);
  }
  if (page.status !== undefined) {
    query = query.where("status", "=", page.status);
  }
  return query
    .orderBy("id", "desc")
    .limit(page.first + 1)
    .execute();
}

/** A payload that went to several endpoints is given once. */
export async function findPayloadsAbout(db: Db, customerId: string): Promise<string[]> {
  const rows = await db
    .selectFrom("webhookDeliveries")
    .select("payload")
    .where("customerId", "=", customerId)
    .orderBy("id", "desc")
    .execute();
  return [...new Set(rows.map(({ payload }) => payload))];
}
