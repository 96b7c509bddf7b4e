import type { Database, Transaction } from "#platform/db/database";
import { createOnce } from "#platform/idempotency/create-once";
import type { Money } from "#platform/money/money";
import { existing, notFound } from "#platform/rpc/not-found";
import { refusal } from "#platform/rpc/refusal";
import { newId } from "#platform/validation/ids";
import { ProductChangedSchema } from "#proto/catalog/v1/catalog_pb";
import { withCatalogLock } from "./catalog-lock.js";
import { chooseHandle } from "./choose-handle.js";
import { sanitizeDescription } from "./description.js";
import type { ProductChanges } from "./inputs.js";
import { toProductMessage } from "./messages.js";
import type { Product } from "./product.js";
import { checkEventSize, toProductEvent } from "./product-event.js";
import {
  findProductsBy,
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
import type { Db, Tables } from "./tables.js";
import { staffViewer } from "./viewer.js";

export interface Catalog {
  database: Database<Tables>;
  shopCurrency: string;
}

export async function createProduct(
  catalog: Catalog,
  input: ProductChanges,
  idempotencyKey?: string,
): Promise<Product> {
  const changes = await sanitized(input);
  return withCatalogLock(catalog.database, (transaction) =>
    createOnce(transaction, {
      kind: "product",
      idempotencyKey,
      input,
      create: async () =>
        saveProduct(transaction, await revise(transaction.sql, changes), catalog.shopCurrency),
      find: (id) => findProduct(transaction.sql, id),
    }),
  );
}

export async function updateProduct(catalog: Catalog, id: string, input: ProductChanges) {
  const changes = await sanitized(input);
  return changeProduct(catalog, async (db) => revise(db, changes, await requireProduct(db, id)));
}

export function setProductPublished(catalog: Catalog, id: string, published: boolean) {
  return changeProduct(catalog, async (db) => ({ ...(await requireProduct(db, id)), published }));
}

export function setVariantPrices(
  catalog: Catalog,
  change: { variantId: string; prices: Money[]; compareAtPrices?: Money[] },
): Promise<Product> {
  const { variantId, prices } = change;
  return changeProduct(catalog, async (db) => {
    const [found] = await findVariants(db, [variantId], staffViewer);
    if (!found) {
      throw notFound("variant", ["variantId"]);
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

function changeProduct(catalog: Catalog, decide: (db: Db) => Promise<Product>): Promise<Product> {
  return withCatalogLock(catalog.database, async (transaction) =>
    saveProduct(transaction, await decide(transaction.sql), catalog.shopCurrency),
  );
}

/** A product's rows, its version and its event move together. */
async function saveProduct(
  { sql: db, emit }: Transaction<Tables>,
  decided: Product,
  shopCurrency: string,
): Promise<Product> {
  const product = { ...decided, version: decided.version + 1, updatedAt: new Date() };
  checkEventSize(product, shopCurrency);
  emit(ProductChangedSchema, product.id, toProductEvent(product, shopCurrency));
  await writeProducts(db, [product]);
  return product;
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
    ...skuViolations(before.variants, product.variants, await findSkusOfOthers(db, product)),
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

async function findProduct(db: Db, id: string): Promise<Product | undefined> {
  return (await findProductsBy.id(db, [id], staffViewer)).at(0);
}

async function requireProduct(db: Db, id: string): Promise<Product> {
  return existing(await findProduct(db, id), "product");
}

export function newProduct(): Product {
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
