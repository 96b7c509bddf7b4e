import { sql } from "kysely";
import { json } from "#platform/db/expressions";
import { money } from "#platform/money/money";
import { newId } from "#platform/validation/ids";
import type { Product } from "../../subgraphs/catalog/service/product.js";
import { writeProducts } from "../../subgraphs/catalog/service/product-store.js";
import type { Db } from "../../subgraphs/catalog/service/tables.js";
import { type GeneratedProduct, generateCatalogue } from "../catalogue.js";
import { createRandom, type Random } from "../random.js";

const batchSize = 1000;

/** Fills an empty catalog through its own store, with no events. The replicas are set directly. */
export async function loadCatalogue(db: Db, count: number): Promise<void> {
  const random = createRandom(2);
  for (const batch of batchesOf(generateCatalogue(count))) {
    await writeBatch(db, batch, random);
  }
  // Autovacuum would come to this within a minute or two.
  await sql`vacuum analyze`.execute(db);
}

function* batchesOf(products: Iterable<GeneratedProduct>): Generator<GeneratedProduct[]> {
  let batch: GeneratedProduct[] = [];
  for (const product of products) {
    if (batch.length === batchSize) {
      yield batch;
      batch = [];
    }
    batch.push(product);
  }
  yield batch;
}

async function writeBatch(db: Db, batch: GeneratedProduct[], random: Random): Promise<void> {
  const products = batch.map(toProduct);
  const stock = products
    .flatMap(({ variants }) => variants)
    .flatMap(({ id, stock }) => (stock === null ? [] : { id, sells: stock > 0 }));
  const ratings = products
    .filter(() => random.chance(0.4))
    .map(({ id }) => {
      const count = random.between(1, 40);
      return { productId: id, version: 1, count, sum: random.between(2 * count, 5 * count) };
    });
  await sql`
    insert into variant_stock (variant_id, version, in_stock)
    select id, 1, sells
    from jsonb_to_recordset(${json(stock)}) as given (id text, sells boolean)
  `.execute(db);
  if (ratings.length > 0) {
    await db.insertInto("ratings").values(ratings).execute();
  }
  await writeProducts(db, products);
}

function toProduct(generated: GeneratedProduct) {
  const dollars = (cents: number | null) => (cents === null ? [] : [money(BigInt(cents), "USD")]);
  const variants = generated.variants.map(({ priceCents, compareAtCents, ...variant }) => ({
    ...variant,
    id: newId("variant"),
    prices: dollars(priceCents),
    compareAtPrices: dollars(compareAtCents),
    requiresShipping: true,
    taxable: true,
    image: null,
  }));
  const now = new Date();
  const stamps = { id: newId("product"), version: 1, createdAt: now, updatedAt: now };
  return { ...generated, ...stamps, variants } satisfies Product;
}
