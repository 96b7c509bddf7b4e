import { sql } from "kysely";
import { isAnyOf, json } from "#platform/db/expressions";
import { type Money, money } from "#platform/money/money";
import type { Key } from "./inputs.js";
import { type Product, priceRangesOf, type Variant } from "./product.js";
import { searchColumnsOf } from "./search-text.js";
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
export function selectProducts(db: Db, viewer: Viewer) {
  return db
    .selectFrom("products")
    .select(["id", "version", "handle", "title", "descriptionHtml", "published", "vendor"])
    .select(["productType", "tags", "images", "createdAt", "updatedAt"])
    .select(variantList.as("variants"))
    .where(isVisibleTo(viewer));
}

export function toProduct(row: Omit<Product, "variants"> & { variants: StoredVariant[] }): Product {
  return { ...row, variants: row.variants.map(toVariant) };
}

export async function findProducts(db: Db, ids: string[], viewer: Viewer): Promise<Product[]> {
  const rows = await selectProducts(db, viewer).where(isAnyOf("id", ids)).execute();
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

export async function writeProduct(db: Db, product: Product): Promise<void> {
  const { id, variants: _variants, images, ...fields } = product;
  const columns = { ...fields, images: json(images), ...searchColumnsOf(product) };
  await db
    .insertInto("products")
    .values({ id, ...columns })
    .onConflict((conflict) => conflict.column("id").doUpdateSet(columns))
    .execute();
  await replaceVariants(db, product);
  await replaceLowestPrices(db, product);
}

export async function removeProduct(db: Db, id: string): Promise<void> {
  await db.deleteFrom("products").where("id", "=", id).execute();
}

/** Writing all rows afresh lets variants swap SKUs or places without breaking a constraint. */
async function replaceVariants(db: Db, { id: productId, variants }: Product): Promise<void> {
  const rows = variants.map((variant, position) => ({
    ...variant,
    productId,
    position,
    options: json(variant.options),
    prices: json(variant.prices.map(toStoredMoney)),
    compareAtPrices: json(variant.compareAtPrices.map(toStoredMoney)),
    image: variant.image && json(variant.image),
  }));
  await db.deleteFrom("variants").where("productId", "=", productId).execute();
  await db.insertInto("variants").values(rows).execute();
}

async function replaceLowestPrices(db: Db, { id: productId, variants }: Product): Promise<void> {
  const rows = priceRangesOf(variants).map(({ min }) => ({ productId, ...min }));
  await db.deleteFrom("lowestPrices").where("productId", "=", productId).execute();
  if (rows.length > 0) {
    await db.insertInto("lowestPrices").values(rows).execute();
  }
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
