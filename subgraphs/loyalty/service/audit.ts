import { sql } from "kysely";
import { isInScan, type Scan, scanInput, toRecords } from "#platform/db/scan";
import { method } from "#platform/rpc/method";
import type { AccountAudit } from "#proto/loyalty/v1/audit_pb";
import type { Db } from "./tables.js";

/** Each page is one statement, so its figures are of one moment however busy the shop is. */
export function createAuditHandlers(db: Db) {
  return {
    auditAccounts: method({
      allow: ["staff"],
      input: scanInput,
      handle: (scan) => auditAccounts(db, scan),
    }),
    auditAwards: method({
      allow: ["staff"],
      input: scanInput,
      handle: (scan) => auditAwards(db, scan),
    }),
  };
}

async function auditAccounts(db: Db, scan: Scan) {
  const sumOf = (table: "entries" | "orders") => sql`(
    select coalesce(sum(points), 0)::bigint
    from ${sql.table(table)}
    where customer_id = accounts.customer_id
  )`;
  const { rows } = await sql<AccountAudit>`
    select
      customer_id,
      points,
      ${sumOf("entries")} as ledger_points,
      ${sumOf("orders")} as order_points
    from accounts
    where ${isInScan("customerId", scan)}
    order by customer_id
    limit ${scan.first + 1}
  `.execute(db);
  return toRecords(rows, scan, ({ customerId }) => customerId);
}

async function auditAwards(db: Db, scan: Scan) {
  const rows = await db
    .selectFrom("orders")
    .select(["id as orderId", "customerId", "rate", "points"])
    .where(isInScan("id", scan))
    .orderBy("id")
    .limit(scan.first + 1)
    .execute();
  return toRecords(rows, scan, ({ orderId }) => orderId);
}
