import { sql } from "kysely";
import { secondsFromNow } from "#platform/db/expressions";
import { isInScan, type Scan, scanInput, toRecords } from "#platform/db/scan";
import { method } from "#platform/rpc/method";
import type { SagaAudit } from "#proto/orders/v1/audit_pb";
import { toOrderMessage } from "./messages.js";
import { selectOrders, toOrder } from "./order-store.js";
import { scanReplicas, toCustomerState } from "./replica.js";
import type { Db } from "./tables.js";

/** Each page is one statement, so its figures are of one moment however busy the shop is. */
export function createAuditHandlers(db: Db, stuckAfterSeconds: number) {
  return {
    auditOrders: method({
      allow: ["staff"],
      input: scanInput,
      handle: (scan) => auditOrders(db, scan, stuckAfterSeconds),
    }),
    auditCustomerReplicas: method({
      allow: ["staff"],
      input: scanInput,
      handle: async (scan) =>
        toRecords((await scanReplicas(db, scan)).map(toCustomerState), scan, ({ id }) => id),
    }),
  };
}

async function auditOrders(db: Db, scan: Scan, stuckAfterSeconds: number) {
  const sagas = sql<SagaAudit[]>`(
    select coalesce(jsonb_agg(jsonb_strip_nulls(jsonb_build_object(
      'nextStep', steps -> 0 ->> 'name',
      'attemptCount', attempts,
      'lastError', last_error,
      'stuck', least(failing_since, run_at) <= ${secondsFromNow(-stuckAfterSeconds)}
    ))), '[]')
    from sagas
    where order_id = orders.id
  )`;
  const rows = await selectOrders(db)
    .select(sagas.as("sagas"))
    .where(isInScan("id", scan))
    .orderBy("id")
    .limit(scan.first + 1)
    .execute();
  const audits = rows.map((row) => {
    const order = toOrder(row);
    const { isPaid, isErased, discount } = order;
    const facts = { paid: isPaid, erased: isErased, discountId: discount?.id, sagas: row.sagas };
    return { ...facts, order: toOrderMessage(order) };
  });
  return toRecords(audits, scan, ({ order }) => order.id);
}
