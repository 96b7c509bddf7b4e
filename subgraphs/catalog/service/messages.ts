import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import {
  headingOf,
  optionsOf,
  type Product,
  type ProductHeading,
  priceRangesOf,
  type Variant,
  variantTitle,
} from "./product.js";

export function toProductMessage(product: Product, shopCurrency: string) {
  const heading = headingOf(product);
  const priceRanges = priceRangesOf(product.variants);
  return {
    id: product.id,
    handle: product.handle,
    title: product.title,
    descriptionHtml: product.descriptionHtml,
    published: product.published,
    vendor: product.vendor ?? undefined,
    productType: product.productType ?? undefined,
    tags: product.tags,
    images: product.images,
    options: optionsOf(product.variants),
    variants: product.variants.map((variant) => toVariantMessage(variant, heading, shopCurrency)),
    priceRanges,
    priceRange: priceRanges.find(({ min }) => min.currency === shopCurrency),
    createdAt: timestampFromDate(product.createdAt),
    updatedAt: timestampFromDate(product.updatedAt),
  };
}

export function toVariantMessage(variant: Variant, product: ProductHeading, shopCurrency: string) {
  return {
    id: variant.id,
    options: variant.options,
    prices: variant.prices,
    compareAtPrices: variant.compareAtPrices,
    weightGrams: variant.weightGrams,
    requiresShipping: variant.requiresShipping,
    taxable: variant.taxable,
    productId: product.id,
    productTitle: product.title,
    published: product.published,
    title: variantTitle(variant, product.title),
    sku: variant.sku ?? undefined,
    price: variant.prices.find(({ currency }) => currency === shopCurrency),
    compareAtPrice: variant.compareAtPrices.find(({ currency }) => currency === shopCurrency),
    image: variant.image ?? undefined,
    imageUrl: variant.image?.url ?? product.imageUrl ?? undefined,
  };
}
