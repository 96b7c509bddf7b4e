import { sql } from "kysely";
import { compileOnce, deferredWrite, type Given } from "#platform/db/compile-once";
import type { Transaction } from "#platform/db/database";
import { isAnyOf, jsonFrom } from "#platform/db/expressions";
import type { PageRequest } from "#platform/db/page";
import { newId } from "#platform/validation/ids";
import { StockChangedSchema } from "#proto/inventory/v1/inventory_pb";
import { toFullStock } from "./messages.js";
import { afterMovements, type Movement, type StockLevel, untrackedLevel } from "./stock-level.js";
import type { Db, Tables } from "./tables.js";

// One row of JSON: the driver takes several times as long over a listing's worth of rows.
const selectLevels = compileOnce(
  (_db: Db, given: Given<{ variantIds: string[] }>) => sql<{ levels: StockLevel[] | null }>`
    select json_agg(levels) as levels
    from (
      select
        variant_id as "variantId", version, tracked, allow_backorder as "allowBackorder",
        on_hand as "onHand", reserved
      from stock_levels
      where ${isAnyOf("variantId", given("variantIds"))}
    ) as levels
  `,
);

export async function findLevels(db: Db, variantIds: string[]): Promise<StockLevel[]> {
  const [row] = await selectLevels(db, { variantIds });
  return row?.levels ?? [];
}

const selectLocked = compileOnce((db: Db, given: Given<{ variantIds: string[] }>) =>
  db
    .selectFrom("stockLevels")
    .selectAll()
    .where(isAnyOf("variantId", given("variantIds")))
    .orderBy("variantId")
    .forUpdate(),
);

/** Everyone locks in the same order, so two carts with the same items cannot deadlock. */
export function lockLevels(db: Db, variantIds: string[]): Promise<StockLevel[]> {
  return selectLocked(db, { variantIds });
}

export function lockOrCreateLevel(db: Db, variantId: string): Promise<StockLevel> {
  return db
    .insertInto("stockLevels")
    .values(untrackedLevel(variantId))
    .onConflict((conflict) => conflict.column("variantId").doUpdateSet({ variantId }))
    .returningAll()
    .executeTakeFirstOrThrow();
}

/** Gives each variant that lacks one an untracked row, so that there is a row to lock. */
export async function createLevels(db: Db, variantIds: string[]): Promise<void> {
  await sql`
    insert into stock_levels (variant_id, tracked)
    select id, false from unnest(${variantIds}::text[]) as id order by id
    on conflict do nothing
  `.execute(db);
}

export function listTrackedLevels(db: Db, page: PageRequest & { availableAtMost?: number }) {
  let query = db.selectFrom("stockLevels").selectAll().where("tracked", "=", true);
  if (page.after !== undefined) {
    query = query.where("variantId", ">", page.after);
  }
  if (page.availableAtMost !== undefined) {
    query = query.where(sql<number>`on_hand - reserved`, "<=", page.availableAtMost);
  }
  return query
    .orderBy("variantId")
    .limit(page.first + 1)
    .execute();
}

export function listMovements(db: Db, page: PageRequest & { variantId: string }) {
  let query = db.selectFrom("stockMovements").selectAll().where("variantId", "=", page.variantId);
  if (page.after !== undefined) {
    query = query.where("id", "<", page.after);
  }
  return query
    .orderBy("id", "desc")
    .limit(page.first + 1)
    .execute();
}

export function findAdjustment(db: Db, key: { variantId: string; idempotencyKey: string }) {
  return db
    .selectFrom("stockMovements")
    .select("onHandChange")
    .where("reason", "=", "ADJUSTED")
    .where("variantId", "=", key.variantId)
    .where("idempotencyKey", "=", key.idempotencyKey)
    .executeTakeFirst();
}

/** The one way that stock changes: the ledger, the locked levels and their events move together. */
export async function saveLevels(
  { sql: db, emit }: Transaction<Tables>,
  locked: StockLevel[],
  movements: Movement[],
): Promise<StockLevel[]> {
  const levels = afterMovements(locked, movements);
  if (movements.length > 0) {
    const rows = movements.map((movement) => ({ id: newId("movement"), ...movement }));
    await insertMovements(db, { rows: JSON.stringify(rows) });
  }
  if (levels.length > 0) {
    await updateLevels(db, { rows: JSON.stringify(levels) });
  }
  for (const level of levels) {
    const { variantId, version } = level;
    emit(StockChangedSchema, variantId, { stock: toFullStock(level), version });
  }
  return levels;
}

const insertMovements = deferredWrite(
  (_db: Db, given: Given<{ rows: string }>) => sql`
    insert into stock_movements (
      id, variant_id, reason, on_hand_change, reserved_change, order_id, idempotency_key, note
    )
    select *
    from jsonb_to_recordset(${jsonFrom(given("rows"))}) as given (
      id text, "variantId" text, reason text, "onHandChange" integer, "reservedChange" integer,
      "orderId" text, "idempotencyKey" text, note text
    )
  `,
);

const updateLevels = deferredWrite(
  (_db: Db, given: Given<{ rows: string }>) => sql`
    insert into stock_levels (variant_id, version, tracked, allow_backorder, on_hand, reserved)
    select *
    from jsonb_to_recordset(${jsonFrom(given("rows"))}) as given (
      "variantId" text, version integer, tracked boolean, "allowBackorder" boolean,
      "onHand" integer, reserved integer
    )
    on conflict (variant_id) do update set
      version = excluded.version,
      tracked = excluded.tracked,
      allow_backorder = excluded.allow_backorder,
      on_hand = excluded.on_hand,
      reserved = excluded.reserved
  `,
);
