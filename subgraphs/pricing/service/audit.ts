import { sql } from "kysely";
import { isInScan, type Scan, scanInput, toRecords } from "#platform/db/scan";
import { method } from "#platform/rpc/method";
import type { DiscountAudit, RedemptionAudit } from "#proto/pricing/v1/audit_pb";
import type { Db, Tables } from "./tables.js";

/** Each page is one statement, so its figures are of one moment however busy the shop is. */
export function createAuditHandlers(db: Db) {
  return {
    auditDiscounts: method({
      allow: ["staff"],
      input: scanInput,
      handle: (scan) => auditDiscounts(db, scan),
    }),
    auditRedemptions: method({
      allow: ["staff"],
      input: scanInput,
      handle: (scan) => auditRedemptions(db, scan),
    }),
  };
}

async function auditDiscounts(db: Db, scan: Scan) {
  type Limits = Pick<Tables["discounts"], "usageLimit" | "perCustomerLimit">;
  const { rows } = await sql<Omit<DiscountAudit, keyof Limits> & Limits>`
    select id, times_used, usage_limit, per_customer_limit, uses.*, coalesce((
      select array_agg(order_id order by order_id)
      from redemptions, unnest(array[customer_id, email_hash]) as buyer
      where discount_id = discounts.id and not released and buyer is not null
      group by buyer
      having per_customer_limit is not null and max(at) > limits_changed_at
      order by count(*) desc
      limit 1
    ), '{}') as top_buyer_order_ids
    from discounts, lateral (
      select
        count(*)::integer as redemptions,
        coalesce(max(at) > limits_changed_at, false) as used_under_these_limits
      from redemptions
      where discount_id = discounts.id and not released
    ) as uses
    where ${isInScan("id", scan)}
    order by id
    limit ${scan.first + 1}
  `.execute(db);
  const audits = rows.map((row) => ({
    ...row,
    usageLimit: row.usageLimit ?? undefined,
    perCustomerLimit: row.perCustomerLimit ?? undefined,
  }));
  return toRecords(audits, scan, ({ id }) => id);
}

async function auditRedemptions(db: Db, scan: Scan) {
  const { rows } = await sql<RedemptionAudit>`
    select order_id, coalesce(discount_id, '') as discount_id
    from redemptions
    where not released and ${isInScan("orderId", scan)}
    order by order_id
    limit ${scan.first + 1}
  `.execute(db);
  return toRecords(rows, scan, ({ orderId }) => orderId);
}
