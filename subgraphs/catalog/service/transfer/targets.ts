import { refuse } from "#platform/rpc/refusal";
import { newProduct } from "../edit-product.js";
import { firstFreeHandle, handleFrom } from "../handle.js";
import type { Product } from "../product.js";
import { findProductsBy } from "../product-store.js";
import type { Db } from "../tables.js";
import { staffViewer } from "../viewer.js";
import type { ProductPatch } from "./patch.js";
import { findHandlesFromAny, findSkuOwners, findSourceKeys } from "./store.js";

export type Targets = Awaited<ReturnType<typeof loadTargets>>;

/** Reads all that a batch of patches may be about, in a fixed number of statements. */
export async function loadTargets(db: Db, patches: ProductPatch[]) {
  const unnamed = patches.filter(({ handle }) => handle === undefined);
  const { sources, owners, takenHandles, found } = await loadWithoutHandles(db, unnamed);
  const handles = patches.flatMap(({ handle }) => handle ?? []);
  const stored = [...found, ...(await findProductsBy.handle(db, handles, staffViewer))];
  const products = new Map(stored.map((product) => [product.id, product]));
  const idsByHandle = new Map(stored.map(({ handle, id }) => [handle, id]));

  function byName({ handle, sourceKeys }: ProductPatch): Product | undefined {
    const id =
      handle === undefined
        ? sourceKeys.map((key) => sources.get(key)).find(Boolean)
        : idsByHandle.get(handle);
    return products.get(id ?? "");
  }

  function bySku(patch: ProductPatch) {
    const owner = owners.get(skuOf(patch) ?? "");
    const product = products.get(owner?.id ?? "");
    if (patch.handle !== undefined || !owner || !product) {
      return undefined;
    }
    if (owner.isShared && patch.title === undefined) {
      const message = "Several variants in the shop have this SKU. Name the product by its handle.";
      throw refuse("INVALID", ["variants", 0, "sku"], message);
    }
    const variant = product.variants.find(({ sku }) => sku === owner.sku);
    if (patch.mayBeVariant && !owner.isShared && variant?.options.length) {
      return { product, patch: variantsOnly(patch) };
    }
    // One that came from another record of that system is another product, however alike.
    const isSame = patch.title === undefined || (patch.title === product.title && !owner.hasSource);
    return isSame ? { product, patch } : undefined;
  }

  return {
    /** The product to patch, which has version 0 if it is new, and the patch as it applies. */
    find(patch: ProductPatch): { product: Product; patch: ProductPatch } {
      const product = byName(patch);
      if (product) {
        return { product, patch };
      }
      const fresh = () => patch.handle ?? firstFreeHandle(stemOf(patch), takenHandles);
      return bySku(patch) ?? { product: { ...newProduct(), handle: fresh() }, patch };
    },
    /** Later patches of the batch see the product as it is now. */
    keep(product: Product, sourceKeys: string[]): void {
      products.set(product.id, product);
      idsByHandle.set(product.handle, product.id);
      takenHandles.add(product.handle);
      for (const key of sourceKeys) {
        sources.set(key, product.id);
      }
    },
  };
}

async function loadWithoutHandles(db: Db, patches: ProductPatch[]) {
  const keys = patches.flatMap(({ sourceKeys }) => sourceKeys);
  const skus = patches.flatMap((patch) => skuOf(patch) ?? []);
  const sources = keys.length > 0 ? await findSourceKeys(db, keys) : [];
  const owners = skus.length > 0 ? await findSkuOwners(db, skus) : [];
  const ids = [...sources.map(({ productId }) => productId), ...owners.map(({ id }) => id)];
  return {
    sources: new Map(sources.map(({ key, productId }) => [key, productId])),
    owners: new Map(owners.map((owner) => [owner.sku, owner])),
    takenHandles: await findHandlesFromAny(db, patches.map(stemOf)),
    found: ids.length > 0 ? await findProductsBy.id(db, ids, staffViewer) : [],
  };
}

function variantsOnly({ variants }: ProductPatch): ProductPatch {
  const unsaid = { handle: undefined, vendor: undefined, productType: undefined };
  return { ...unsaid, sourceKeys: [], mayBeVariant: true, variants };
}

function skuOf({ variants }: ProductPatch): string | undefined {
  return variants[0]?.sku ?? undefined;
}

function stemOf({ title = "" }: ProductPatch): string {
  return handleFrom(title) || "product";
}
