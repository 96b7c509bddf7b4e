import type { Transaction } from "#platform/db/database";
import { type Violation, violationsOf } from "#platform/rpc/refusal";
import { parseRequest } from "#platform/validation/parse";
import { ProductChangedSchema } from "#proto/catalog/v1/catalog_pb";
import { withCatalogLock } from "../catalog-lock.js";
import { sanitizeDescription } from "../description.js";
import type { Catalog } from "../edit-product.js";
import type { Product } from "../product.js";
import { checkEventSize, toProductEvent } from "../product-event.js";
import { writeProducts } from "../product-store.js";
import type { Db, Tables } from "../tables.js";
import { type ProductPatch, productPatchInput } from "./patch.js";
import { changedFields, patchProduct } from "./patch-product.js";
import { writeSourceKeys } from "./store.js";
import { loadTargets, type Targets } from "./targets.js";

export interface Refused {
  violations: Violation[];
}

export interface Imported {
  product: Product;
  created: boolean;
  changedFields: string[];
  variantIds: string[];
  sourceKeys: string[];
}

/** Each patch is judged by itself, so that one call reports every fault. Any fault stops all. */
export async function importProducts(
  { database, shopCurrency }: Catalog,
  request: { products: unknown[]; dryRun: boolean },
): Promise<(Imported | Refused)[]> {
  const patches = await Promise.all(request.products.map(readPatch));
  if (request.dryRun) {
    return plan(database.sql, patches, shopCurrency);
  }
  return withCatalogLock(database, async (transaction) => {
    const results = await plan(transaction.sql, patches, shopCurrency);
    if (results.every(isAccepted)) {
      await save(transaction, results, shopCurrency);
    }
    return results;
  });
}

export function isAccepted<Value extends object>(value: Value | Refused): value is Value {
  return !("violations" in value);
}

async function readPatch(given: unknown): Promise<ProductPatch | Refused> {
  const patch = orRefused(() => parseRequest(productPatchInput, given));
  if (!isAccepted(patch) || !patch.descriptionHtml) {
    return patch;
  }
  return { ...patch, descriptionHtml: await sanitizeDescription(patch.descriptionHtml) };
}

async function plan(db: Db, patches: (ProductPatch | Refused)[], shopCurrency: string) {
  const targets = await loadTargets(db, patches.filter(isAccepted<ProductPatch>));
  return patches.map((patch) =>
    isAccepted(patch) ? orRefused(() => apply(targets, patch, shopCurrency)) : patch,
  );
}

function apply(targets: Targets, given: ProductPatch, shopCurrency: string): Imported {
  const { product: before, patch } = targets.find(given);
  const { product: after, variantIds } = patchProduct(before, patch);
  const created = before.version === 0;
  const fields = created ? [] : changedFields(before, after);
  let product = before;
  if (created || fields.length > 0) {
    product = { ...after, version: before.version + 1, updatedAt: new Date() };
    checkEventSize(product, shopCurrency);
  }
  // Without a title the patch may be about one variant, whose keys are not the product's.
  const sourceKeys = patch.title === undefined ? [] : patch.sourceKeys;
  targets.keep(product, sourceKeys);
  return { product, created, changedFields: fields, variantIds, sourceKeys };
}

async function save({ sql, emit }: Transaction<Tables>, results: Imported[], currency: string) {
  const changed = results.filter(({ created, changedFields }) => created || changedFields.length);
  const latest = new Map(changed.map(({ product }) => [product.id, product]));
  if (latest.size > 0) {
    await writeProducts(sql, [...latest.values()]);
  }
  for (const product of latest.values()) {
    emit(ProductChangedSchema, product.id, toProductEvent(product, currency));
  }
  const keys = new Map(
    results.flatMap(({ product, sourceKeys }) =>
      sourceKeys.map((key) => [key, { key, productId: product.id }]),
    ),
  );
  if (keys.size > 0) {
    await writeSourceKeys(sql, [...keys.values()]);
  }
}

function orRefused<Value>(work: () => Value): Value | Refused {
  try {
    return work();
  } catch (error) {
    const violations = violationsOf(error);
    if (violations.length === 0) {
      throw error;
    }
    return { violations };
  }
}
