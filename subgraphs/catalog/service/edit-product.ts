import { create, toBinary } from "@bufbuild/protobuf";
import type { Database, Transaction } from "#platform/db/database";
import type { Money } from "#platform/money/money";
import { refusal, refuse } from "#platform/rpc/refusal";
import { newId } from "#platform/validation/ids";
import { ProductChangedSchema } from "#proto/catalog/v1/catalog_pb";
import { chooseHandle } from "./choose-handle.js";
import { sanitizeDescription } from "./description.js";
import type { ProductChanges } from "./inputs.js";
import { toProductMessage } from "./messages.js";
import type { Product } from "./product.js";
import {
  findProduct,
  findSkusOfOthers,
  findVariants,
  removeProduct,
  writeProducts,
} from "./product-store.js";
import {
  combinationViolations,
  reviseVariants,
  skuViolations,
  unknownIdViolations,
} from "./revise-variants.js";
import { type Db, withCatalogLock } from "./store.js";
import type { Tables } from "./tables.js";
import { staffViewer } from "./viewer.js";

export interface Catalog {
  database: Database<Tables>;
  shopCurrency: string;
}

// An event that the broker will not take would stay in the outbox for ever.
const largestProductMegabytes = 4;

export async function createProduct(catalog: Catalog, input: ProductChanges): Promise<Product> {
  const changes = await sanitized(input);
  return saveProduct(catalog, (db) => revise(db, changes));
}

export async function updateProduct(catalog: Catalog, id: string, input: ProductChanges) {
  const changes = await sanitized(input);
  return saveProduct(catalog, async (db) => revise(db, changes, await requireProduct(db, id)));
}

export function setProductPublished(catalog: Catalog, id: string, published: boolean) {
  return saveProduct(catalog, async (db) => ({ ...(await requireProduct(db, id)), published }));
}

export function setVariantPrices(
  catalog: Catalog,
  change: { variantId: string; prices: Money[]; compareAtPrices?: Money[] },
): Promise<Product> {
  const { variantId, prices } = change;
  return saveProduct(catalog, async (db) => {
    const [found] = await findVariants(db, [variantId], staffViewer);
    if (!found) {
      throw refuse("NOT_FOUND", ["variantId"], "There is no such variant.");
    }
    const product = await requireProduct(db, found.product.id);
    const { compareAtPrices = found.variant.compareAtPrices } = change;
    const variants = product.variants.map((variant) =>
      variant.id === variantId ? { ...variant, prices, compareAtPrices } : variant,
    );
    return { ...product, variants };
  });
}

export function deleteProduct({ database, shopCurrency }: Catalog, id: string): Promise<Product> {
  return withCatalogLock(database, async ({ sql: db, emit }) => {
    const product = await requireProduct(db, id);
    await removeProduct(db, id);
    emit(ProductChangedSchema, id, {
      product: toProductMessage(product, shopCurrency),
      version: product.version + 1,
      deleted: true,
    });
    return product;
  });
}

/** The one way that a product is written: its rows, its version and its event move together. */
function saveProduct(catalog: Catalog, decide: (db: Db) => Promise<Product>): Promise<Product> {
  return withCatalogLock(catalog.database, async (transaction) => {
    const decided = await decide(transaction.sql);
    const product = { ...decided, version: decided.version + 1, updatedAt: new Date() };
    announce(transaction, product, catalog.shopCurrency);
    await writeProducts(transaction.sql, [product]);
    return product;
  });
}

function announce({ emit }: Transaction<Tables>, product: Product, shopCurrency: string): void {
  const event = create(ProductChangedSchema, {
    product: toProductMessage(product, shopCurrency),
    version: product.version,
  });
  if (toBinary(ProductChangedSchema, event).length > largestProductMegabytes * 2 ** 20) {
    const message = `A product with its variants may take ${largestProductMegabytes} MB. Split it.`;
    throw refuse("INVALID", [], message);
  }
  emit(ProductChangedSchema, product.id, event);
}

async function revise(db: Db, changes: ProductChanges, stored?: Product): Promise<Product> {
  const before = stored ?? newProduct();
  const product: Product = {
    ...before,
    title: changes.title,
    handle: await chooseHandle(db, "product", { ...changes, current: stored?.handle }),
    descriptionHtml: changes.descriptionHtml ?? before.descriptionHtml,
    published: changes.published ?? before.published,
    vendor: changes.vendor === undefined ? before.vendor : changes.vendor,
    productType: changes.productType === undefined ? before.productType : changes.productType,
    tags: changes.tags ?? before.tags,
    images: changes.images ?? before.images,
    variants: reviseVariants(before.variants, changes.variants),
  };
  const violations = [
    ...unknownIdViolations(before.variants, changes.variants),
    ...skuViolations(product.variants, await findSkusOfOthers(db, product)),
    ...combinationViolations(product.variants),
  ];
  if (violations.length > 0) {
    throw refusal(violations.slice(0, 100));
  }
  return product;
}

async function sanitized(changes: ProductChanges): Promise<ProductChanges> {
  const { descriptionHtml: html } = changes;
  return { ...changes, descriptionHtml: html && (await sanitizeDescription(html)) };
}

async function requireProduct(db: Db, id: string): Promise<Product> {
  const product = await findProduct(db, { column: "id", value: id }, staffViewer);
  if (!product) {
    throw refuse("NOT_FOUND", ["id"], "There is no such product.");
  }
  return product;
}

function newProduct(): Product {
  const createdAt = new Date();
  return {
    id: newId("product"),
    version: 0,
    handle: "",
    title: "",
    descriptionHtml: "",
    published: true,
    vendor: null,
    productType: null,
    tags: [],
    images: [],
    variants: [],
    createdAt,
    updatedAt: createdAt,
  };
}
