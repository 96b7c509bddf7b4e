import { sql } from "kysely";
import { isAnyOf } from "#platform/db/expressions";
import type { PageRequest } from "#platform/db/page";
import type { Order, Status } from "./order.js";
import { selectOrders, toOrder } from "./order-store.js";
import { stuckSagas } from "./saga/store.js";
import type { Db } from "./tables.js";

export interface OrderFilter {
  status?: Status;
  customerId?: string;
  number?: string;
  email?: string;
  stuck?: boolean;
  addressHeld?: boolean;
}

export async function listOrders(
  db: Db,
  request: PageRequest & { filter: OrderFilter; ownerId?: string; stuckAfterSeconds: number },
): Promise<Order[]> {
  const { first, after, filter, ownerId } = request;
  const stuckIds = stuckSagas(db, request.stuckAfterSeconds).select("orderId");
  const rows = await selectOrders(db)
    .where((is) =>
      is.and(
        [
          after !== undefined && is("id", "<", after),
          ownerId !== undefined && is("customerId", "=", ownerId),
          // A declined card is not an order in its buyer's eyes.
          ownerId !== undefined && !filter.status && is("status", "!=", "FAILED"),
          filter.status !== undefined && is("status", "=", filter.status),
          filter.customerId !== undefined && is("customerId", "=", filter.customerId),
          filter.number !== undefined && is("number", "=", BigInt(filter.number)),
          filter.email !== undefined && is("email", "=", filter.email),
          filter.addressHeld !== undefined && is("isHeld", "=", filter.addressHeld),
          filter.stuck !== undefined && is("id", filter.stuck ? "in" : "not in", stuckIds),
        ].filter((condition) => condition !== false),
      ),
    )
    .orderBy("id", "desc")
    .limit(first + 1)
    .execute();
  return rows.map(toOrder);
}

/** Up to `first + 1` orders of each customer. */
export async function listOrdersOfEach(db: Db, customerIds: string[], page: PageRequest) {
  const { rows } = await sql<Parameters<typeof toOrder>[0]>`
    select page.*
    from unnest(${customerIds}::text[]) as customer (id)
    cross join lateral (
      select id, number, state
      from orders
      where customer_id = customer.id
        and status != 'FAILED'
        and (${page.after ?? null}::text is null or id < ${page.after ?? null})
      order by id desc
      limit ${page.first + 1}
    ) as page
    order by page.id desc
  `.execute(db);
  return rows.map(toOrder);
}

export async function listAllOrdersOf(db: Db, customerId: string): Promise<Order[]> {
  const query = selectOrders(db).where("customerId", "=", customerId).orderBy("id", "desc");
  return (await query.execute()).map(toOrder);
}

/** The latest to change, oldest first. */
export async function listChangedOrders(
  db: Db,
  { ownerId, since, limit }: { ownerId?: string; since: Date; limit: number },
): Promise<Order[]> {
  const rows = await selectOrders(db)
    .where("changedAt", ">=", since)
    .where((is) => (ownerId === undefined ? is.lit(true) : is("customerId", "=", ownerId)))
    .orderBy("changedAt", "desc")
    .limit(limit)
    .execute();
  return rows.map(toOrder).reverse();
}

export async function sumSpending(db: Db, customerId: string, months: number) {
  const { rows } = await sql<{ month: string; currency: string; total: bigint; orders: number }>`
    select
      left(state ->> 'placedAt', 7) as month,
      state ->> 'currency' as currency,
      sum((state -> 'totals' ->> 'total')::bigint - refunded.amount)::bigint as total,
      count(*)::integer as orders
    from orders
    cross join lateral (
      select coalesce(sum((refund ->> 'amount')::bigint), 0) as amount
      from jsonb_array_elements(state -> 'refunds') as refund
    ) as refunded
    where customer_id = ${customerId}
      and (state -> 'isPaid')::boolean
      and status != 'CANCELLED'
      and left(state ->> 'placedAt', 7)
        > to_char(now() at time zone 'UTC' - make_interval(months => ${months}), 'YYYY-MM')
    group by 1, 2
    order by 1 desc, 2
  `.execute(db);
  return rows;
}

export function findTimelines(db: Db, orderIds: string[]) {
  return db
    .selectFrom("timeline")
    .innerJoin("orders", "orders.id", "timeline.orderId")
    .selectAll("timeline")
    .select("orders.customerId")
    .where(isAnyOf("timeline.orderId", orderIds))
    .orderBy("position")
    .execute();
}
