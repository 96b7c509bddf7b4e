import { sql } from "kysely";
import { planEachTime } from "#platform/db/prepared-statements";
import { money } from "#platform/money/money";
import type { VariantOption } from "../product.js";
import type { Db } from "../tables.js";
import { type Condition, isInStock } from "./conditions.js";
import { type CountedOption, type CountedValue, mostValues, priceSteps } from "./facets.js";
import { optionKey } from "./filter.js";

const valuesOf = {
  vendors: sql`vendor`,
  productTypes: sql`product_type`,
  tags: sql`unnest(tags)`,
};

export async function countAll(db: Db, where: Condition): Promise<number> {
  const { rows } = await sql<{ count: number }>`
    select count(*)::integer as count from listings where ${where}
    ${planEachTime}
  `.execute(db);
  return rows[0]?.count ?? 0;
}

/** Both in one statement, so that they agree. */
export async function countInStock(db: Db, where: Condition) {
  const { rows } = await sql<{ total: number; inStock: number }>`
    with found as materialized (select id from listings where ${where})
    select
      (select count(*)::integer from found) as total,
      (select count(*)::integer from found as listings where ${isInStock}) as in_stock
    ${planEachTime}
  `.execute(db);
  return rows[0] ?? { total: 0, inStock: 0 };
}

export async function countValues(
  db: Db,
  where: Condition,
  { facet, selected }: { facet: keyof typeof valuesOf; selected: string[] },
): Promise<CountedValue[]> {
  const { rows } = await sql<CountedValue>`
    select value, count
    from (
      select value, count(*)::integer, row_number() over (order by count(*) desc, value) as place
      from (select ${valuesOf[facet]} as value from listings where ${where}) as found
      where value is not null
      group by value
    ) as counted
    where place <= ${mostValues} or value = any(${selected})
    order by place
    ${planEachTime}
  `.execute(db);
  return rows;
}

export async function countOptionValues(
  db: Db,
  where: Condition,
  which: { except: string[] } | { only: string; selected: VariantOption[] },
): Promise<CountedOption[]> {
  const isWanted = "only" in which ? sql`name = ${which.only}` : sql`name <> all(${which.except})`;
  const selectedKeys = "only" in which ? which.selected.map(optionKey) : [];
  const { rows } = await sql<CountedOption>`
    with counted as materialized (
      select key, split_part(key, chr(10), 1) as name, count(*)::integer
      from (select unnest(options) as key from listings where ${where}) as found
      group by key
    )
    select name, split_part(key, chr(10), 2) as value, count
    from (
      select *, row_number() over (partition by name order by count desc, key) as place
      from counted
      where ${isWanted}
    ) as placed
    where place <= ${mostValues} or key = any(${selectedKeys})
    order by name, place
    ${planEachTime}
  `.execute(db);
  return rows;
}

export async function countPriceBands(db: Db, where: Condition, currency: string) {
  const { rows } = await sql<{ min: bigint; max: bigint; count: number }>`
    select steps[band] as min, steps[band + 1] - 1 as max, count
    from (
      select width_bucket(minor_units, ${priceSteps}::bigint[]) as band, count(*)::integer
      from listings
      join lowest_prices as prices on prices.product_id = listings.id
      where prices.currency = ${currency} and ${where}
      group by band
    ) as counted, (select ${priceSteps}::bigint[] as steps) as scale
    order by band
    ${planEachTime}
  `.execute(db);
  return rows.map(({ min, max, count }) => ({
    min: money(min, currency),
    max: money(max, currency),
    count,
  }));
}
