import { toEntry, toRefund } from "./messages.js";
import { findEntries, findPayments, findRefunds } from "./store.js";
import type { Db } from "./tables.js";

export async function readHistories(db: Db, orderIds: string[]) {
  const payments = await findPayments(db, orderIds);
  const entries = byOrder(await findEntries(db, orderIds));
  const refunds = byOrder(await findRefunds(db, orderIds));
  return payments.map(({ orderId, reference, currency }) => ({
    orderId,
    providerReference: reference ?? undefined,
    ledger: entries.get(orderId)?.map((entry) => toEntry(entry, currency)),
    refunds: refunds.get(orderId)?.map((refund) => toRefund(refund, currency)),
  }));
}

function byOrder<Row extends { orderId: string }>(rows: Row[]): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const group = groups.get(row.orderId) ?? [];
    group.push(row);
    groups.set(row.orderId, group);
  }
  return groups;
}
