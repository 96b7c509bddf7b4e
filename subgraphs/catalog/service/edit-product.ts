import type { Database } from "#platform/db/database";
import type { Money } from "#platform/money/money";
import { refusal, refuse } from "#platform/rpc/refusal";
import { newId } from "#platform/validation/ids";
import { ProductChangedSchema } from "#proto/catalog/v1/catalog_pb";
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
import { type Db, withCatalogLock } from "./store.js";
import type { Tables } from "./tables.js";
import { staffViewer } from "./viewer.js";

export interface Catalog {
  database: Database<Tables>;
  shopCurrency: string;
}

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

/** A product's rows, its version and its event move together. */
function saveProduct(catalog: Catalog, decide: (db: Db) => Promise<Product>): Promise<Product> {
  return withCatalogLock(catalog.database, async (transaction) => {
    const decided = await decide(transaction.sql);
    const product = { ...decided, version: decided.version + 1, updatedAt: new Date() };
    checkEventSize(product, catalog.shopCurrency);
    transaction.emit(
      ProductChangedSchema,
      product.id,
      toProductEvent(product, catalog.shopCurrency),
    );
    await writeProducts(transaction.sql, [product]);
    return product;
  });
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

async function requireProduct(db: Db, id: string): Promise<Product> {
  const [product] = await findProductsBy.id(db, [id], staffViewer);
  if (!product) {
    throw refuse("NOT_FOUND", ["id"], "There is no such product.");
  }
  return product;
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
