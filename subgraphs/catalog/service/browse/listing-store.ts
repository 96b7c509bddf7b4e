import { sql } from "kysely";
import { json } from "#platform/db/expressions";
import { fold, truncate } from "../fold.js";
import { type Product, priceRangesOf } from "../product.js";
import type { Db } from "../tables.js";
import { optionKey } from "./filter.js";
import { indexProduct } from "./lexemes.js";

/** Brings all that browsing reads up to date with these products, in the caller's transaction. */
export async function writeListings(db: Db, products: Product[]): Promise<void> {
  const indexed = products.map((product) => ({ product, ...indexProduct(product) }));
  const words = new Set(indexed.flatMap(({ vocabulary }) => vocabulary));
  const ids = products.map(({ id }) => id);
  await upsertListings(db, indexed.map(toListing));
  await replaceLowestPrices(db, products);
  await sql`
    insert into vocabulary (word)
    select unnest(${[...words]}::text[])
    on conflict do nothing
  `.execute(db);
  await sql`
    insert into ratings (product_id)
    select unnest(${ids}::text[])
    on conflict do nothing
  `.execute(db);
}

function toListing({ product, lexemes }: { product: Product; lexemes: string[] }) {
  const currencies = priceRangesOf(product.variants).map(({ min }) => min.currency);
  return {
    id: product.id,
    published: product.published,
    // Folding can lengthen text, and an index entry has a size limit.
    sortTitle: truncate(fold(product.title), 255),
    currencies: currencies.sort().join(" "),
    vendor: product.vendor,
    productType: product.productType,
    tags: [...new Set(product.tags)],
    options: [...new Set(product.variants.flatMap(({ options }) => options.map(optionKey)))],
    lexemes,
  };
}

async function upsertListings(db: Db, rows: ReturnType<typeof toListing>[]): Promise<void> {
  await sql`
    insert into listings (
      id, published, sort_title, currencies, vendor, product_type, tags, options, lexemes
    )
    select
      id, published, "sortTitle", currencies, vendor, "productType", tags, options,
      array_to_tsvector(lexemes)
    from jsonb_to_recordset(${json(rows)}) as given (
      id text, published boolean, "sortTitle" text, currencies text, vendor text,
      "productType" text, tags text[], options text[], lexemes text[]
    )
    on conflict (id) do update set
      published = excluded.published,
      sort_title = excluded.sort_title,
      currencies = excluded.currencies,
      vendor = excluded.vendor,
      product_type = excluded.product_type,
      tags = excluded.tags,
      options = excluded.options,
      lexemes = excluded.lexemes
    where listings is distinct from excluded
  `.execute(db);
}

async function replaceLowestPrices(db: Db, products: Product[]): Promise<void> {
  const ids = products.map(({ id }) => id);
  const rows = products.flatMap(({ id, variants }) =>
    priceRangesOf(variants).map(({ min }) => ({
      id,
      currency: min.currency,
      minorUnits: String(min.minorUnits),
    })),
  );
  await sql`delete from lowest_prices where product_id = any(${ids})`.execute(db);
  await sql`
    insert into lowest_prices (product_id, currency, minor_units)
    select *
    from jsonb_to_recordset(${json(rows)}) as given (id text, currency text, "minorUnits" bigint)
  `.execute(db);
}
