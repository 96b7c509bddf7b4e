import { filterInput } from "../../subgraphs/catalog/service/browse/filter.js";
import { listProductIds } from "../../subgraphs/catalog/service/browse/list-products.js";
import type { Sort } from "../../subgraphs/catalog/service/browse/position.js";
import type { Db } from "../../subgraphs/catalog/service/tables.js";
import { wordInEveryProduct } from "../catalogue.js";
import { type Client, cards, type Listing } from "./client.js";
import { drawSearches } from "./searches.js";

const pageSize = 24;

const lists: Record<string, Listing> = {
  NEWEST: { sort: "NEWEST" },
  TITLE: { sort: "TITLE" },
  PRICE_ASC: { sort: "PRICE_ASC" },
  PRICE_DESC: { sort: "PRICE_DESC" },
  RATING: { sort: "RATING" },
  RELEVANCE: { sort: "RELEVANCE", filter: { search: wordInEveryProduct } },
};

const filters: Record<string, object> = {
  none: {},
  [`search "${wordInEveryProduct}"`]: { search: wordInEveryProduct },
  'search "kettle"': { search: "kettle" },
  'search "wool scarf"': { search: "wool scarf" },
  "type, size, stock": {
    productTypes: ["Jacket"],
    options: [{ name: "Size", value: "M" }],
    inStock: true,
  },
};

const facets = {
  vendors: "vendors { value count }",
  types: "productTypes { value count }",
  tags: "tags { value count }",
  options: "options { name values { value count } }",
  prices: "prices { min { amount } count }",
  stock: "availability { inStock outOfStock }",
};

/** The first and the last page take turns, so that a busy moment slows both. */
export async function measurePages(ask: Client, db: Db) {
  const rows = [];
  for (const [sort, list] of Object.entries(lists)) {
    const after = await cursorOfLastPage(ask, db, list);
    const [firsts, lasts]: [number[], number[]] = [[], []];
    for (let round = 0; round < 41; round++) {
      firsts.push((await ask(cards, list)).ms);
      const { ms, nodes, pageInfo } = await ask(cards, { ...list, after });
      if (nodes.length !== pageSize || pageInfo.hasNextPage) {
        throw new Error(
          `Expected a full last page under ${sort}, but got ${nodes.length} products.`,
        );
      }
      lasts.push(ms);
    }
    const [first, last] = [percentile(firsts, 50), percentile(lasts, 50)];
    rows.push({ sort, first, last, ratio: Number((last / first).toFixed(2)) });
  }
  return rows;
}

/** All the pages before it are read as one, which the API's page size would not allow. */
async function cursorOfLastPage(ask: Client, db: Db, list: Listing) {
  const { totalCount } = await ask("totalCount", list);
  const { pageInfo } = await listProductIds(db, {
    first: totalCount - pageSize,
    sort: list.sort,
    filter: filterInput("USD").parse(list.filter),
    viewer: { seesUnpublished: false },
  });
  return pageInfo.endCursor;
}

/** Gives a row for each kind of search, and a last one for them all. */
export async function measureSearches(ask: Client, productCount: number, sort: Sort) {
  const timed: { kind: string; ms: number; isFound: boolean }[] = [];
  for (const { kind, search } of drawSearches(productCount, 40)) {
    const { ms, nodes } = await ask(cards, { filter: { search }, sort });
    timed.push({ kind, ms, isFound: nodes.length > 0 });
  }
  return [...new Set(timed.map(({ kind }) => kind)), "all"].map((kind) => {
    const ofKind = timed.filter((entry) => kind === "all" || entry.kind === kind);
    const times = ofKind.map(({ ms }) => ms);
    const found = `${ofKind.filter(({ isFound }) => isFound).length} of ${ofKind.length}`;
    return { kind, found, p50: percentile(times, 50), p95: percentile(times, 95) };
  });
}

export async function measureFacets(ask: Client) {
  const selections = {
    total: "totalCount",
    ...Object.fromEntries(Object.entries(facets).map(([name, one]) => [name, `facets { ${one} }`])),
    all: `totalCount facets { ${Object.values(facets).join(" ")} }`,
  };
  const rows = [];
  for (const [name, filter] of Object.entries(filters)) {
    const row: Record<string, string | number> = { filter: name };
    row.products = (await ask("totalCount", { filter })).totalCount;
    for (const [column, selection] of Object.entries(selections)) {
      const times = [];
      for (let round = 0; round < 3; round++) {
        times.push((await ask(selection, { filter, first: 0 })).ms);
      }
      row[column] = percentile(times, 50);
    }
    rows.push(row);
  }
  return rows;
}

function percentile(times: number[], percent: number): number {
  const time = times.toSorted((a, b) => a - b)[Math.ceil((times.length * percent) / 100) - 1];
  return Number(time?.toFixed(1));
}
