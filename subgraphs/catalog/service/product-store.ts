import { sql } from "kysely";
import { isAnyOf, json } from "#platform/db/expressions";
import type { PageRequest } from "#platform/db/page";
import { type Money, money } from "#platform/money/money";
import { writeListings } from "./browse/listing-store.js";
import type { Key } from "./inputs.js";
import type { Product, Variant } from "./product.js";
import type { Db } from "./store.js";
import type { StoredMoney, StoredVariant } from "./tables.js";
import { isVisibleTo, type Viewer } from "./viewer.js";

const variantObject = sql<StoredVariant>`
  json_build_object(
    'id', variants.id,
    'sku', sku,
    'options', options,
    'prices', prices,
    'compareAtPrices', compare_at_prices,
    'weightGrams', weight_grams,
    'requiresShipping', requires_shipping,
    'taxable', taxable,
    'image', image
  )
`;

const variantList = sql<StoredVariant[]>`(
  select json_agg(${variantObject} order by variants.position)
  from variants
  where variants.product_id = products.id
)`;

/** Variants come in the same statement, so a product is never seen half changed. */
function selectProducts(db: Db, viewer: Viewer) {
  return db
    .selectFrom("products")
    .select(["id", "version", "handle", "title", "descriptionHtml", "published", "vendor"])
    .select(["productType", "tags", "images", "createdAt", "updatedAt"])
    .select(variantList.as("variants"))
    .where(isVisibleTo(viewer));
}

function toProduct(row: Omit<Product, "variants"> & { variants: StoredVariant[] }): Product {
  return { ...row, variants: row.variants.map(toVariant) };
}

export async function findProducts(db: Db, ids: string[], viewer: Viewer): Promise<Product[]> {
  const rows = await selectProducts(db, viewer).where(isAnyOf("id", ids)).execute();
  return rows.map(toProduct);
}

export async function findProductsByHandle(db: Db, handles: string[], viewer: Viewer) {
  const rows = await selectProducts(db, viewer).where(isAnyOf("handle", handles)).execute();
  return rows.map(toProduct);
}

export async function listOldestProducts(db: Db, page: PageRequest, viewer: Viewer) {
  const rows = await selectProducts(db, viewer)
    .where("id", ">", page.after ?? "")
    .orderBy("id")
    .limit(page.first + 1)
    .execute();
  return rows.map(toProduct);
}

export async function findProduct(db: Db, key: Key, viewer: Viewer) {
  const row = await selectProducts(db, viewer).where(key.column, "=", key.value).executeTakeFirst();
  return row && toProduct(row);
}

export async function findVariants(db: Db, ids: string[], viewer: Viewer) {
  const rows = await db
    .selectFrom("variants")
    .innerJoin("products", "products.id", "variants.productId")
    .select(["products.id", "title", "published", variantObject.as("variant")])
    .select(sql<string | null>`images -> 0 ->> 'url'`.as("imageUrl"))
    .where(isAnyOf("variants.id", ids))
    .where(isVisibleTo(viewer))
    .execute();
  return rows.map(({ variant, ...product }) => ({ variant: toVariant(variant), product }));
}

export async function findSkusOfOthers(db: Db, { id, variants }: Product): Promise<Set<string>> {
  const skus = variants.flatMap(({ sku }) => sku ?? []);
  const rows = await db
    .selectFrom("variants")
    .select("sku")
    .where(isAnyOf("sku", skus))
    .where("productId", "!=", id)
    .execute();
  return new Set(rows.flatMap(({ sku }) => sku ?? []));
}

/** Writes any number of products, and all that browsing needs of them, in a fixed set of statements. */
export async function writeProducts(db: Db, products: Product[]): Promise<void> {
  const rows = products.map(({ variants: _variants, ...fields }) => fields);
  await sql`
    insert into products (
      id, version, handle, title, description_html, published, vendor, product_type, tags, images,
      created_at, updated_at
    )
    select *
    from jsonb_to_recordset(${json(rows)}) as given (
      id text, version integer, handle text, title text, "descriptionHtml" text, published boolean,
      vendor text, "productType" text, tags text[], images jsonb,
      "createdAt" timestamptz, "updatedAt" timestamptz
    )
    on conflict (id) do update set
      version = excluded.version,
      handle = excluded.handle,
      title = excluded.title,
      description_html = excluded.description_html,
      published = excluded.published,
      vendor = excluded.vendor,
      product_type = excluded.product_type,
      tags = excluded.tags,
      images = excluded.images,
      updated_at = excluded.updated_at
  `.execute(db);
  await replaceVariants(db, products);
  await writeListings(db, products);
}

export async function removeProduct(db: Db, id: string): Promise<void> {
  await db.deleteFrom("products").where("id", "=", id).execute();
  await db.deleteFrom("ratings").where("productId", "=", id).execute();
}

/** Writing all rows afresh lets variants swap SKUs or places without breaking a constraint. */
async function replaceVariants(db: Db, products: Product[]): Promise<void> {
  const rows = products.flatMap(({ id: productId, variants }) =>
    variants.map((variant, position) => ({
      productId,
      position,
      ...variant,
      prices: variant.prices.map(toStoredMoney),
      compareAtPrices: variant.compareAtPrices.map(toStoredMoney),
    })),
  );
  const productIds = products.map(({ id }) => id);
  await db.deleteFrom("variants").where(isAnyOf("productId", productIds)).execute();
  await sql`
    insert into variants (
      id, product_id, position, sku, options, prices, compare_at_prices, weight_grams,
      requires_shipping, taxable, image
    )
    select *
    from jsonb_to_recordset(${json(rows)}) as given (
      id text, "productId" text, position integer, sku text, options jsonb, prices jsonb,
      "compareAtPrices" jsonb, "weightGrams" integer, "requiresShipping" boolean, taxable boolean,
      image jsonb
    )
  `.execute(db);
}

function toVariant(stored: StoredVariant): Variant {
  return {
    ...stored,
    prices: stored.prices.map(toMoney),
    compareAtPrices: stored.compareAtPrices.map(toMoney),
  };
}

function toMoney({ minorUnits, currency }: StoredMoney): Money {
  return money(BigInt(minorUnits), currency);
}

function toStoredMoney({ minorUnits, currency }: Money): StoredMoney {
  return { minorUnits: String(minorUnits), currency };
}
