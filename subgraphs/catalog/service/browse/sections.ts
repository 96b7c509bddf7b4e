import { type RawBuilder, sql } from "kysely";
import type { Db } from "../tables.js";
import { type Condition, conditionsOf, isWantedPrice, matches } from "./conditions.js";
import type { Filter } from "./filter.js";
import type { Sort } from "./position.js";
import type { Rank, SearchQuery } from "./search-query.js";

/** A stretch of a list that one index holds in order. A list is one or more, end to end. */
export interface Section {
  /** Has `listings`, and a row for each product that may be in the section. */
  source: RawBuilder<unknown>;
  /** The columns of the index. Without a key it goes by id alone. */
  key?: string;
  id: string;
  direction: "asc" | "desc";
  /** Which products belong, by the search and the filter too. */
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

export function sectionsOf(sort: Sort, filter: Filter, search?: SearchQuery): OpenSection[] {
  const found = search ? [matches(search.all)] : [];
  const conditions = [...found, ...conditionsOf(filter)];
  switch (sort) {
    case "NEWEST":
      return [() => ({ ...newestFirst, conditions })];
    case "TITLE":
      return [() => ({ ...byTitle, conditions })];
    case "RATING":
      return [() => ({ ...byRating, conditions })];
    case "RELEVANCE":
      return (search?.ranks ?? []).map((rank) => () => ofRank(rank, filter));
    case "PRICE_ASC":
    case "PRICE_DESC":
      return [
        () => byPrice(filter, found, sort === "PRICE_ASC" ? "asc" : "desc"),
        (db) => openUnpriced(db, filter.currency, conditions),
      ];
  }
}

function ofRank({ query, unless }: Rank, filter: Filter): Section {
  const isNoBetter: Condition[] = unless ? [sql`not (${matches(unless)})`] : [];
  return { ...newestFirst, conditions: [matches(query), ...isNoBetter, ...conditionsOf(filter)] };
}

/** The price bounds go into the source, so that the walk begins at them. */
function byPrice(filter: Filter, found: Condition[], direction: Section["direction"]): Section {
  const source = sql`
    listings join lowest_prices as prices
      on prices.product_id = listings.id and ${isWantedPrice(filter)}
  `;
  const others = conditionsOf({ ...filter, minPrice: undefined, maxPrice: undefined });
  const conditions = [...found, ...others];
  return { source, key: "prices.minor_units", id: "prices.product_id", direction, conditions };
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
