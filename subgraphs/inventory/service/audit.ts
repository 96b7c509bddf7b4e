import { sql } from "kysely";
import { isInScan, type Scan, scanInput, toRecords } from "#platform/db/scan";
import { method } from "#platform/rpc/method";
import {
  type LevelAudit,
  ReservationState,
  type ReservedUnits,
} from "#proto/inventory/v1/audit_pb";
import type { Db, Tables } from "./tables.js";

/** Each page is one statement, so its figures are of one moment however busy the shop is. */
export function createAuditHandlers(db: Db) {
  return {
    auditLevels: method({
      allow: ["staff"],
      input: scanInput,
      handle: (scan) => auditLevels(db, scan),
    }),
    auditReservations: method({
      allow: ["staff"],
      input: scanInput,
      handle: (scan) => auditReservations(db, scan),
    }),
  };
}

async function auditLevels(db: Db, scan: Scan) {
  const { rows } = await sql<LevelAudit>`
    select variant_id, on_hand, reserved, ledger.*
    from stock_levels as level, lateral (
      select
        coalesce(sum(on_hand_change), 0) as ledger_on_hand,
        coalesce(sum(reserved_change), 0) as ledger_reserved,
        coalesce(sum(reserved_change) filter (where state in ('HELD', 'COMMITTED')), 0)
          as held_by_reservations
      from stock_movements
      left join reservations using (order_id)
      where variant_id = level.variant_id
    ) as ledger
    where ${isInScan("variantId", scan)}
    order by variant_id
    limit ${scan.first + 1}
  `.execute(db);
  return toRecords(rows, scan, ({ variantId }) => variantId);
}

async function auditReservations(db: Db, scan: Scan) {
  type Row = Pick<Tables["reservations"], "orderId" | "state"> & { lines: ReservedUnits[] };
  const { rows } = await sql<Row>`
    select order_id, state, (
      select coalesce(jsonb_agg(jsonb_build_object(
        'variantId', "variantId",
        'asked', coalesce(quantity, 0),
        'taken', coalesce(taken, 0),
        'held', coalesce(held, 0),
        'shipped', coalesce(shipped, 0)
      )), '[]')
      from jsonb_to_recordset(reservation.lines) as asked ("variantId" text, quantity integer)
      full join (
        select
          variant_id as "variantId",
          sum(reserved_change) filter (where reason in ('RESERVED', 'EXPIRED')) as taken,
          sum(reserved_change) as held,
          -sum(on_hand_change) filter (where reason = 'SHIPPED') as shipped
        from stock_movements
        where order_id = reservation.order_id
        group by variant_id
      ) as moved using ("variantId")
    ) as lines
    from reservations as reservation
    where ${isInScan("orderId", scan)}
    order by order_id
    limit ${scan.first + 1}
  `.execute(db);
  const audits = rows.map((row) => ({ ...row, state: ReservationState[row.state] }));
  return toRecords(audits, scan, ({ orderId }) => orderId);
}
