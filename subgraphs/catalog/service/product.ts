import type { Money } from "#platform/money/money";

export interface Image {
  url: string;
  alt?: string;
  width?: number;
  height?: number;
}

export interface VariantOption {
  name: string;
  value: string;
}

export interface Variant {
  id: string;
  sku: string | null;
  options: VariantOption[];
  prices: Money[];
  compareAtPrices: Money[];
  weightGrams: number;
  requiresShipping: boolean;
  taxable: boolean;
  image: Image | null;
}

export interface Product {
  id: string;
  version: number;
  handle: string;
  title: string;
  descriptionHtml: string;
  published: boolean;
  vendor: string | null;
  productType: string | null;
  tags: string[];
  images: Image[];
  variants: Variant[];
  createdAt: Date;
  updatedAt: Date;
}

/** As much of a product as describing one of its variants takes. */
export type ProductHeading = Pick<Product, "id" | "title" | "published"> & {
  imageUrl: string | null;
};

export function headingOf({ id, title, published, images }: Product): ProductHeading {
  return { id, title, published, imageUrl: images[0]?.url ?? null };
}

export function variantTitle({ options }: Variant, productTitle: string): string {
  return options.map(({ value }) => value).join(" / ") || productTitle;
}

/** Names and values come in the order that the variants first use them. */
export function optionsOf(variants: Variant[]): { name: string; values: string[] }[] {
  const valuesByName = new Map<string, Set<string>>();
  for (const { name, value } of variants.flatMap(({ options }) => options)) {
    valuesByName.set(name, (valuesByName.get(name) ?? new Set<string>()).add(value));
  }
  return [...valuesByName].map(([name, values]) => ({ name, values: [...values] }));
}

export function priceRangesOf(variants: Variant[]): { min: Money; max: Money }[] {
  const ranges = new Map<string, { min: Money; max: Money }>();
  for (const price of variants.flatMap(({ prices }) => prices)) {
    const { min, max } = ranges.get(price.currency) ?? { min: price, max: price };
    ranges.set(price.currency, {
      min: price.minorUnits < min.minorUnits ? price : min,
      max: price.minorUnits > max.minorUnits ? price : max,
    });
  }
  return [...ranges.values()];
}
