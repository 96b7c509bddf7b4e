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
  const options: { name: string; values: string[] }[] = [];
  for (const variant of variants) {
    for (const { name, value } of variant.options) {
      const option = options.find((known) => known.name === name);
      if (!option) {
        options.push({ name, values: [value] });
      } else if (!option.values.includes(value)) {
        option.values.push(value);
      }
    }
  }
  return options;
}

export function priceRangesOf(variants: Variant[]): { min: Money; max: Money }[] {
  const ranges: { min: Money; max: Money }[] = [];
  for (const variant of variants) {
    for (const price of variant.prices) {
      const range = ranges.find(({ min }) => min.currency === price.currency);
      if (!range) {
        ranges.push({ min: price, max: price });
      } else if (price.minorUnits < range.min.minorUnits) {
        range.min = price;
      } else if (price.minorUnits > range.max.minorUnits) {
        range.max = price;
      }
    }
  }
  return ranges;
}
