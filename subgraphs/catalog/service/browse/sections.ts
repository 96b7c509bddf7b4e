import { type RawBuilder, sql } from "kysely";
import type { Db } from "../store.js";
import { type Condition, matches } from "./conditions.js";
import type { Sort } from "./position.js";
import type { SearchQuery } from "./search-query.js";

/** A stretch of a list that one index holds in order. A list is one or more, end to end. */
export interface Section {
  /** Has `listings`, and a row for each product that may be in the section. */
  source: RawBuilder<unknown>;
  /** The columns of the index. Without a key it goes by id alone. */
  key?: string;
  id: string;
  direction: "asc" | "desc";
  /** Which products belong, the search included. */
  conditions: Condition[];
}

/** Called only when a page reaches the section. Undefined where it is known to be empty. */
export type OpenSection = (db: Db) => Section | undefined | Promise<Section | undefined>;

const newestFirst = { source: sql`listings`, id: "listings.id", direction: "desc" } as const;

const byTitle = { ...newestFirst, key: "listings.sort_title", direction: "asc" } as const;

const byRating = {
  source: sql`listings join ratings on ratings.product_id = listings.id`,
  key: "ratings.score",
  id: "ratings.product_id",
  direction: "desc",
} as const;

export function sectionsOf(sort: Sort, currency: string, search?: SearchQuery): OpenSection[] {
  const conditions = search ? [matches(search.all)] : [];
  switch (sort) {
    case "NEWEST":
      return [() => ({ ...newestFirst, conditions })];
    case "TITLE":
      return [() => ({ ...byTitle, conditions })];
    case "RATING":
      return [() => ({ ...byRating, conditions })];
    case "RELEVANCE":
      return (search?.ranks ?? []).map((rank) => () => ({
        ...newestFirst,
        conditions: [matches(rank)],
      }));
    case "PRICE_ASC":
    case "PRICE_DESC":
      return [
        () => ({ ...byPrice(currency, sort === "PRICE_ASC" ? "asc" : "desc"), conditions }),
        (db) => openUnpriced(db, currency, conditions),
      ];
  }
}

function byPrice(currency: string, direction: Section["direction"]) {
  const source = sql`
    listings join lowest_prices as prices
      on prices.product_id = listings.id and prices.currency = ${currency}
  `;
  return { source, key: "prices.minor_units", id: "prices.product_id", direction };
}

/**
 * No index holds what a product lacks. But a shop has few different sets of currencies, so this
 * hops from each to the next, and asks for those sets that lack this one.
 */
async function openUnpriced(db: Db, currency: string, conditions: Condition[]) {
  const { rows } = await sql<{ currencies: string }>`
    with recursive sets (currencies) as (
      select min(currencies) from listings
      union all
      select (select min(currencies) from listings where currencies > sets.currencies)
      from sets
      where currencies is not null
    )
    select currencies from sets where strpos(currencies, ${currency}) = 0
  `.execute(db);
  if (rows.length === 0) {
    return undefined;
  }
  const isUnpriced: Condition = sql`listings.currencies = any(${rows.map((row) => row.currencies)})`;
  return { ...newestFirst, conditions: [...conditions, isUnpriced] };
}
