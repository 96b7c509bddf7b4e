// Conditions on a row of `listings`.
import { type RawBuilder, type SqlBool, sql } from "kysely";
import type { Viewer } from "../viewer.js";
import { type Filter, optionKey, optionNamesOf } from "./filter.js";

export type Condition = RawBuilder<SqlBool>;

type PriceFilter = Pick<Filter, "currency" | "minPrice" | "maxPrice">;

/** `offset 0` has it asked of each product. The planner would sooner hash all the variants. */
export const isInStock: Condition = sql`exists (
  select from variants
  where variants.product_id = listings.id
    and not exists (select from variant_stock where variant_id = variants.id and not in_stock)
  offset 0
)`;

export function isListedFor({ seesUnpublished }: Viewer): Condition {
  return seesUnpublished ? sql`true` : sql`listings.published`;
}

export function matches(query: string): Condition {
  return sql`listings.lexemes @@ ${query}::tsquery`;
}

/** This one is on a row of `lowest_prices as prices`. */
export function isWantedPrice({ currency, minPrice, maxPrice }: PriceFilter): Condition {
  return allHold([
    sql`prices.currency = ${currency}`,
    ...(minPrice === undefined ? [] : [sql<SqlBool>`prices.minor_units >= ${minPrice}`]),
    ...(maxPrice === undefined ? [] : [sql<SqlBool>`prices.minor_units <= ${maxPrice}`]),
  ]);
}

export function allHold(conditions: Condition[]): Condition {
  return conditions.length > 0 ? sql`${sql.join(conditions, sql` and `)}` : sql`true`;
}

/** All of a filter but its search. */
export function conditionsOf(filter: Omit<Filter, "search">): Condition[] {
  const { collection, published, vendors, productTypes, tags, inStock } = filter;
  const conditions: (Condition | false)[] = [
    published !== undefined && sql`listings.published = ${published}`,
    vendors.length > 0 && sql`listings.vendor = any(${vendors})`,
    productTypes.length > 0 && sql`listings.product_type = any(${productTypes})`,
    tags.length > 0 && sql`listings.tags && ${tags}::text[]`,
    ...optionConditions(filter),
    collection !== undefined && isInCollection(collection),
    priceCondition(filter),
    inStock !== undefined && (inStock ? isInStock : sql`not ${isInStock}`),
  ];
  return conditions.filter((condition) => condition !== false);
}

function optionConditions({ options }: Pick<Filter, "options">): Condition[] {
  return optionNamesOf(options).map((name) => {
    const keys = options.filter((option) => option.name === name).map(optionKey);
    return sql`listings.options && ${keys}::text[]`;
  });
}

function isInCollection(handle: string): Condition {
  return sql`exists (
    select from memberships
    where memberships.product_id = listings.id
      and collection_id = (select id from collections where handle = ${handle})
  )`;
}

function priceCondition(filter: PriceFilter) {
  if (filter.minPrice === undefined && filter.maxPrice === undefined) {
    return false;
  }
  return sql<SqlBool>`exists (
    select from lowest_prices as prices
    where prices.product_id = listings.id and ${isWantedPrice(filter)}
  )`;
}
