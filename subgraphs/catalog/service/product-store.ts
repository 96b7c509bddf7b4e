import { sql } from "kysely";
import { compileOnce, type Given } from "#platform/db/compile-once";
import { isAnyOf, json } from "#platform/db/expressions";
import type { PageRequest } from "#platform/db/page";
import { type Money, money } from "#platform/money/money";
import { writeListings } from "./browse/listing-store.js";
import type { Key } from "./inputs.js";
import type { Product, Variant } from "./product.js";
import type { Db, StoredMoney, StoredVariant, Tables } from "./tables.js";
import { packVariant, unpackVariant } from "./variant-list.js";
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

type ProductRow = Omit<Tables["products"], "createdAt" | "updatedAt"> & {
  createdAt: number;
  updatedAt: number;
};

/** Tags come as JSON and times as milliseconds: the driver is slow to read arrays and timestamps. */
function selectProducts(db: Db) {
  return db
    .selectFrom("products")
    .select(["id", "version", "handle", "title", "descriptionHtml", "published", "vendor"])
    .select(["productType", "images", "variantList"])
    .select([
      sql<string[]>`to_json(tags)`.as("tags"),
      sql<number>`round(date_part('epoch', created_at) * 1000)`.as("createdAt"),
      sql<number>`round(date_part('epoch', updated_at) * 1000)`.as("updatedAt"),
    ]);
}

function toProduct(row: ProductRow): Product {
  return {
    id: row.id,
    version: row.version,
    handle: row.handle,
    title: row.title,
    descriptionHtml: row.descriptionHtml,
    published: row.published,
    vendor: row.vendor,
    productType: row.productType,
    tags: row.tags,
    images: row.images,
    variants: row.variantList.map(unpackVariant),
    createdAt: new Date(row.createdAt),
    updatedAt: new Date(row.updatedAt),
  };
}

function finderBy(column: Key["column"]) {
  const select = compileOnce((db: Db, given: Given<Viewer & { values: string[] }>) =>
    selectProducts(db)
      .where(isAnyOf(column, given("values")))
      .where(isVisibleTo({ seesUnpublished: given("seesUnpublished") })),
  );
  return async (db: Db, values: string[], { seesUnpublished }: Viewer): Promise<Product[]> =>
    (await select(db, { values, seesUnpublished })).map(toProduct);
}

export const findProductsBy = { id: finderBy("id"), handle: finderBy("handle") };

export async function listOldestProducts(db: Db, page: PageRequest, viewer: Viewer) {
  const rows = await selectProducts(db)
    .where(isVisibleTo(viewer))
    .where("id", ">", page.after ?? "")
    .orderBy("id")
    .limit(page.first + 1)
    .execute();
  return rows.map(toProduct);
}

const selectVariants = compileOnce((db: Db, given: Given<Viewer & { ids: string[] }>) =>
  db
    .selectFrom("variants")
    .innerJoin("products", "products.id", "variants.productId")
    .select(["products.id", "title", "published", variantObject.as("variant")])
    .select(sql<string | null>`images -> 0 ->> 'url'`.as("imageUrl"))
    .where(isAnyOf("variants.id", given("ids")))
    .where(isVisibleTo({ seesUnpublished: given("seesUnpublished") })),
);

export async function findVariants(db: Db, ids: string[], { seesUnpublished }: Viewer) {
  const rows = await selectVariants(db, { ids, seesUnpublished });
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
  const rows = products.map(({ variants, ...fields }) => ({
    ...fields,
    variantList: variants.map(packVariant),
  }));
  await sql`
    insert into products (
      id, version, handle, title, description_html, published, vendor, product_type, tags, images,
      variant_list, created_at, updated_at
    )
    select *
    from jsonb_to_recordset(${json(rows)}) as given (
      id text, version integer, handle text, title text, "descriptionHtml" text, published boolean,
      vendor text, "productType" text, tags text[], images jsonb, "variantList" json,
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
      variant_list = excluded.variant_list,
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
