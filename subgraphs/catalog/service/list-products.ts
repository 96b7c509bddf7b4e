import { sql } from "kysely";
import { type PageRequest, toPage } from "#platform/db/page";
import { checkCursor, effectiveSort, type Position, type Sort } from "./product-order.js";
import { selectProducts, toProduct } from "./product-store.js";
import { matchesSearch, relevanceTo } from "./search.js";
import type { Db } from "./store.js";
import type { Viewer } from "./viewer.js";

export interface Listing extends PageRequest<Position>, Viewer {
  sort?: Sort;
  /** Folded. */
  search?: string;
  collection?: string;
  published?: boolean;
  currency: string;
}

type Query = ReturnType<typeof selectProducts>;
type PricePosition = Extract<Position, { currency: string }>;
type Placed = { row: Parameters<typeof toProduct>[0]; position: Position };

export async function listProducts(db: Db, listing: Listing) {
  const sort = effectiveSort(listing);
  if (listing.after) {
    checkCursor(listing.after, { sort, currency: listing.currency });
  }
  const placed = await sorts[sort](filtered(db, listing).limit(listing.first + 1), listing);
  const { nodes, pageInfo } = toPage(placed, listing.first, ({ position }) => position);
  return { products: nodes.map(({ row }) => toProduct(row)), pageInfo };
}

const sorts: Record<Sort, (query: Query, listing: Listing) => Promise<Placed[]>> = {
  NEWEST: byNewest,
  TITLE: byTitle,
  RELEVANCE: byRelevance,
  PRICE_ASC: (query, listing) => byPrice(query, listing, "PRICE_ASC"),
  PRICE_DESC: (query, listing) => byPrice(query, listing, "PRICE_DESC"),
};

function filtered(db: Db, listing: Listing): Query {
  const { search, collection, published } = listing;
  let query = selectProducts(db, listing);
  if (search) {
    query = query.where(matchesSearch(search));
  }
  if (published !== undefined) {
    query = query.where("published", "=", published);
  }
  if (collection !== undefined) {
    const members = db
      .selectFrom("memberships")
      .innerJoin("collections", "collections.id", "collectionId")
      .select("productId")
      .where("collections.handle", "=", collection);
    query = query.where("id", "in", members);
  }
  return query;
}

async function byNewest(query: Query, { after }: Listing): Promise<Placed[]> {
  const rows = await newestFirst(query, after?.id).execute();
  return rows.map((row) => ({ row, position: { sort: "NEWEST", id: row.id } }));
}

function newestFirst(query: Query, afterId?: string): Query {
  const rest = afterId === undefined ? query : query.where("id", "<", afterId);
  return rest.orderBy("id", "desc");
}

async function byTitle(query: Query, { after }: Listing): Promise<Placed[]> {
  const rest =
    after?.sort === "TITLE"
      ? query.where(sql`(search_title, id)`, ">", sql`(${after.title}, ${after.id})`)
      : query;
  const rows = await rest.select("searchTitle").orderBy("searchTitle").orderBy("id").execute();
  return rows.map(({ searchTitle: title, ...row }) => ({
    row,
    position: { sort: "TITLE", id: row.id, title },
  }));
}

async function byRelevance(query: Query, { after, search = "" }: Listing): Promise<Placed[]> {
  const points = relevanceTo(search);
  const rest =
    after?.sort === "RELEVANCE"
      ? query.where(sql`(${points}, id)`, "<", sql`(${after.relevance}, ${after.id})`)
      : query;
  const rows = await rest
    .select(points.as("relevance"))
    .orderBy("relevance", "desc")
    .orderBy("id", "desc")
    .execute();
  return rows.map(({ relevance, ...row }) => ({
    row,
    position: { sort: "RELEVANCE", id: row.id, relevance },
  }));
}

/** No index holds the products that lack a price, so they are read only once the others run out. */
async function byPrice(query: Query, listing: Listing, sort: "PRICE_ASC" | "PRICE_DESC") {
  const { first, currency } = listing;
  const after = listing.after && "price" in listing.after ? listing.after : undefined;
  const isPastPriced = after?.price === null;
  const priced = isPastPriced ? [] : await withPrice(query, { sort, currency, after });
  if (priced.length > first) {
    return priced;
  }
  const hasNoPrice = sql<boolean>`not exists (
    select from lowest_prices where product_id = products.id and currency = ${currency}
  )`;
  const afterId = isPastPriced ? after.id : undefined;
  const rows = await newestFirst(query.where(hasNoPrice), afterId).execute();
  const unpriced = rows.map(
    (row): Placed => ({ row, position: { sort, id: row.id, currency, price: null } }),
  );
  return [...priced, ...unpriced];
}

async function withPrice(
  query: Query,
  order: Pick<PricePosition, "sort" | "currency"> & { after?: PricePosition },
): Promise<Placed[]> {
  const { sort, currency, after } = order;
  const direction = sort === "PRICE_ASC" ? "asc" : "desc";
  let rest = query.innerJoin("lowestPrices", "productId", "id").where("currency", "=", currency);
  if (after) {
    const beyond = direction === "asc" ? ">" : "<";
    rest = rest.where(sql`(minor_units, product_id)`, beyond, sql`(${after.price}, ${after.id})`);
  }
  const rows = await rest
    .select("minorUnits")
    .orderBy("minorUnits", direction)
    .orderBy("productId", direction)
    .execute();
  return rows.map(({ minorUnits, ...row }) => ({
    row,
    position: { sort, id: row.id, currency, price: String(minorUnits) },
  }));
}
