import { sql } from "kysely";
import { regionKey } from "#platform/address/countries";
import { compileOnce, type Given } from "#platform/db/compile-once";
import type { PageRequest } from "#platform/db/page";
import type { Db } from "./tables.js";
import { type TaxPlace, type TaxRate, wholeCountry } from "./tax-rate.js";

export type Destination = Parameters<typeof regionKey>[0];

const selectNearest = compileOnce((db: Db, given: Given<TaxPlace>) =>
  db
    .selectFrom("taxRates")
    .selectAll()
    .where("country", "=", given("country"))
    .where("regionKey", "in", [given("regionKey"), sql.val(wholeCountry)])
    .orderBy("regionKey", "desc")
    .limit(1),
);

/** The region's rate if it has one, or else the country's. */
export async function findTaxRate(db: Db, destination: Destination): Promise<TaxRate | undefined> {
  const place = { country: destination.country, regionKey: regionKey(destination) ?? wholeCountry };
  return (await selectNearest(db, place)).at(0);
}

export function listTaxRates(db: Db, page: PageRequest<TaxPlace> & { country?: string }) {
  const { after, country } = page;
  let query = db.selectFrom("taxRates").selectAll();
  if (after !== undefined) {
    const isLater = sql<boolean>`(country, region_key) > (${after.country}, ${after.regionKey})`;
    query = query.where(isLater);
  }
  if (country !== undefined) {
    query = query.where("country", "=", country);
  }
  return query
    .orderBy("country")
    .orderBy("regionKey")
    .limit(page.first + 1)
    .execute();
}

export function saveTaxRate(db: Db, rate: TaxRate): Promise<TaxRate> {
  return db
    .insertInto("taxRates")
    .values(rate)
    .onConflict((conflict) => conflict.columns(["country", "regionKey"]).doUpdateSet(rate))
    .returningAll()
    .executeTakeFirstOrThrow();
}

export function removeTaxRate(db: Db, place: TaxPlace): Promise<TaxRate | undefined> {
  return db
    .deleteFrom("taxRates")
    .where("country", "=", place.country)
    .where("regionKey", "=", place.regionKey)
    .returningAll()
    .executeTakeFirst();
}
