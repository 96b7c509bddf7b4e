import type { Place } from "../findings.js";

/** One product of a file, ready to send. Absent fields stay as they are in the shop. */
export interface Draft {
  /** Where it starts. */
  place: Place;
  product: ProductDraft;
  variants: VariantDraft[];
  collections: CollectionDraft[];
  /** Where each value came from, by its path in the patch, such as "images.values.0.url". */
  origins: Origins;
}

export type Origins = Record<string, Place | undefined>;

/** Has the shape of stoa.catalog.v1.ProductPatch, less its variants. */
interface ProductDraft {
  handle?: string;
  sourceKeys?: string[];
  mayBeVariant?: boolean;
  title?: string;
  descriptionHtml?: string;
  published?: boolean;
  vendor?: string;
  productType?: string;
  tags?: { values: string[] };
  images?: { values: ImageDraft[]; append: boolean };
}

export interface VariantDraft {
  row: number;
  /** Has the shape of stoa.catalog.v1.VariantPatch. */
  patch: {
    options: { name: string; value: string }[];
    sku?: string;
    prices: PriceDraft[];
    compareAtPrices: PriceDraft[];
    weightGrams?: number;
    requiresShipping?: boolean;
    taxable?: boolean;
    image?: ImageDraft;
  };
  stock: StockDraft;
  origins: Origins;
}

export interface StockDraft {
  tracked?: boolean;
  onHand?: number;
  allowBackorder?: boolean;
}

export interface PriceDraft {
  currency: string;
  minorUnits?: bigint;
}

export interface ImageDraft {
  url: string;
  alt?: string;
  width?: number;
  height?: number;
}

/** A collection that the product is in. */
export interface CollectionDraft {
  place: Place;
  handle?: string;
  title: string;
  description?: string;
  /** The collection's place among all. */
  rank?: number;
  /** The product's place in it. */
  position?: number;
}

export function patchOf({ product, variants }: Draft) {
  return { ...product, variants: variants.map(({ patch }) => patch) };
}

export function addOrigins(origins: Origins, path: string, cells: Origins): void {
  for (const key in cells) {
    origins[`${path}.${key}`] = cells[key];
  }
}

/** The cell that a field of the patch came from, or the nearest place that is known. */
export function locate(draft: Draft, path: string[]): Place {
  const variant = path[0] === "variants" ? draft.variants[Number(path[1])] : undefined;
  const { origins } = variant ?? draft;
  const inside = variant ? path.slice(2) : path;
  const nearestFirst = inside.map((_, cut) => inside.slice(0, inside.length - cut).join("."));
  const found = nearestFirst.map((key) => origins[key]).find(Boolean);
  return found ?? (variant ? { row: variant.row } : draft.place);
}

/** Shops write an image's address without a scheme when it suits both. */
export function withScheme(url: string): string {
  return url.startsWith("//") ? `https:${url}` : url;
}
