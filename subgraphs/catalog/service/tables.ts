import type { Product, Variant } from "./product.js";
import type { SearchColumns } from "./search-text.js";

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

export interface Tables {
  products: Omit<Product, "variants"> & SearchColumns;
  variants: StoredVariant & { productId: string; position: number };
  lowestPrices: { productId: string; currency: string; minorUnits: bigint };
  collections: Collection;
  memberships: { collectionId: string; productId: string; position: number };
}
