import { sql } from "kysely";
import { isInScan, type Scan, toRecords } from "#platform/db/scan";
import { type Replicated, toCustomerState, toErasedState } from "./messages.js";
import type { Db } from "./tables.js";

type Row = Replicated & { erased: boolean };

export async function listCustomerStates(db: Db, scan: Scan) {
  return toRecords(await scanCustomerStates(db, scan), scan, ({ id }) => id);
}

/** One statement, so an account that is being erased is listed once. */
export async function scanCustomerStates(db: Db, scan: Scan) {
  const { rows } = await sql<Row>`
    select *
    from (
      select id, version, false as erased, email, name, addresses, default_address_changed_at
      from accounts
      union all
      select id collate "C", version, true, '', '', '[]', null
      from erased_accounts
    ) as states
    where ${isInScan("id", scan)}
    order by id
    limit ${scan.first + 1}
  `.execute(db);
  return rows.map((row) => (row.erased ? toErasedState(row) : toCustomerState(row)));
}
