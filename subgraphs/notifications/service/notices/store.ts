import { sql } from "kysely";
import { compileOnce, deferredWrite, type Given } from "#platform/db/compile-once";
import type { Db } from "../tables.js";

const selectKeys = compileOnce((db: Db, given: Given<{ orderId: string }>) =>
  db.selectFrom("noticeKeys").select("key").where("orderId", "=", given("orderId")),
);

export async function findToldKeys(db: Db, orderId: string): Promise<Set<string>> {
  const rows = await selectKeys(db, { orderId });
  return new Set(rows.map(({ key }) => key));
}

export const recordToldKeys = deferredWrite(
  (_db: Db, given: Given<{ orderId: string; keys: string[] }>) => sql`
    insert into notice_keys (order_id, key)
    select ${given("orderId")}, unnest(${given("keys")}::text[])
    on conflict do nothing
  `,
);
