import type { ExpressionBuilder } from "kysely";
import { jsonObjectFrom } from "kysely/helpers/postgres";
import { compileOnce } from "#platform/db/compile-once";
import { isAnyOf, json } from "#platform/db/expressions";
import type { PageRequest } from "#platform/db/page";
import { type Money, money } from "#platform/money/money";
import { newId } from "#platform/validation/ids";
import type { Zone } from "./coverage.js";
import type { MethodInput } from "./inputs.js";
import type { Method } from "./rates.js";
import type { Db, StoredPrices, Tables } from "./tables.js";

export async function findMethods(db: Db, ids: string[]): Promise<Method[]> {
  return (await oldestFirst(db).where(isAnyOf("id", ids)).execute()).map(fromRow);
}

const selectAll = compileOnce(oldestFirst);

export async function findAllMethods(db: Db): Promise<Method[]> {
  return (await selectAll(db, {})).map(fromRow);
}

export async function listMethods(db: Db, { first, after = "" }: PageRequest): Promise<Method[]> {
  const rows = await oldestFirst(db)
    .where("id", ">", after)
    .limit(first + 1)
    .execute();
  return rows.map(fromRow);
}

export function findMethodInZone(db: Db, zoneId: string): Promise<{ name: string } | undefined> {
  return oldestFirst(db).where("zoneId", "=", zoneId).limit(1).executeTakeFirst();
}

export async function insertMethod(db: Db, input: MethodInput): Promise<Method> {
  const row = await db
    .insertInto("methods")
    .values({ id: newId("method"), ...toRow(input) })
    .returningAll()
    .returning(itsZone)
    .executeTakeFirstOrThrow();
  return fromRow(row);
}

export async function replaceMethod(db: Db, id: string, input: MethodInput) {
  const row = await db
    .updateTable("methods")
    .set(toRow(input))
    .where("id", "=", id)
    .returningAll()
    .returning(itsZone)
    .executeTakeFirst();
  return row && fromRow(row);
}

export async function deleteMethodRow(db: Db, id: string): Promise<Method | undefined> {
  const row = await db
    .deleteFrom("methods")
    .where("id", "=", id)
    .returningAll()
    .returning(itsZone)
    .executeTakeFirst();
  return row && fromRow(row);
}

function oldestFirst(db: Db) {
  return db.selectFrom("methods").selectAll().select(itsZone).orderBy("id");
}

function itsZone({ selectFrom }: ExpressionBuilder<Tables, "methods">) {
  const zone = selectFrom("zones").selectAll("zones").whereRef("zones.id", "=", "methods.zoneId");
  return jsonObjectFrom(zone).as("zone");
}

function toRow(input: MethodInput) {
  return {
    name: input.name,
    countries: input.countries,
    zoneId: input.zoneId ?? null,
    prices: json(toStored(input.prices)),
    weightRates: json(
      input.weightRates.map((rate) => ({ ...rate, prices: toStored(rate.prices) })),
    ),
    freeAbove: json(toStored(input.freeAbove)),
    minDays: input.minDays ?? null,
    maxDays: input.maxDays ?? null,
    active: input.active,
  };
}

function fromRow(row: Tables["methods"] & { zone: Zone | null }): Method {
  return {
    id: row.id,
    name: row.name,
    countries: row.countries,
    zone: row.zone ?? undefined,
    prices: fromStored(row.prices),
    weightRates: row.weightRates.map((rate) => ({ ...rate, prices: fromStored(rate.prices) })),
    freeAbove: fromStored(row.freeAbove),
    minDays: row.minDays ?? undefined,
    maxDays: row.maxDays ?? undefined,
    active: row.active,
  };
}

function toStored(prices: Money[]): StoredPrices {
  return Object.fromEntries(prices.map((price) => [price.currency, String(price.minorUnits)]));
}

function fromStored(prices: StoredPrices): Money[] {
  return Object.entries(prices).map(([currency, units]) => money(BigInt(units), currency));
}
