import type { Kysely } from "kysely";
import type { Product, Variant } from "./product.js";
import type { PackedVariant } from "./variant-list.js";

/** JSON has no 64-bit numbers, so the count is kept as text. */
export interface StoredMoney {
  minorUnits: string;
  currency: string;
}

export interface StoredVariant extends Omit<Variant, "prices" | "compareAtPrices"> {
  prices: StoredMoney[];
  compareAtPrices: StoredMoney[];
}

export interface Collection {
  id: string;
  handle: string;
  title: string;
  description: string;
}

export type Db = Kysely<Tables>;

export interface Tables {
  products: Omit<Product, "variants"> & { variantList: PackedVariant[] };
  variants: StoredVariant & { productId: string; position: number };
  variantStock: { variantId: string; version: number; inStock: boolean };
  ratings: { productId: string; version: number; count: number; sum: number };
  sourceKeys: { key: string; productId: string };
  collections: Collection;
  memberships: { collectionId: string; productId: string; position: number };
}
