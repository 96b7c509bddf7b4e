import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import type { Money } from "#platform/money/money";
import type * as attributes from "#proto/catalog/v1/attributes_pb";
import type * as messages from "#proto/catalog/v1/catalog_pb";
import type * as common from "#proto/common/v1/money_pb";
import {
  headingOf,
  type Image,
  optionsOf,
  type Product,
  type ProductHeading,
  priceRangesOf,
  type Variant,
  variantTitle,
} from "./product.js";

// These are whole messages, with their type names, so that `create` need not copy a listing again.

export function toProductMessage(product: Product, shopCurrency: string): messages.Product {
  const heading = headingOf(product);
  const priceRanges = priceRangesOf(product.variants).map(toPriceRange);
  return {
    $typeName: "stoa.catalog.v1.Product",
    id: product.id,
    handle: product.handle,
    title: product.title,
    descriptionHtml: product.descriptionHtml,
    published: product.published,
    vendor: product.vendor ?? undefined,
    productType: product.productType ?? undefined,
    tags: product.tags,
    images: product.images.map(toImage),
    options: optionsOf(product.variants).map(({ name, values }) => ({
      $typeName: "stoa.catalog.v1.ProductOption",
      name,
      values,
    })),
    variants: product.variants.map((variant) => toVariantMessage(variant, heading, shopCurrency)),
    priceRanges,
    priceRange: priceRanges.find(({ min }) => min?.currency === shopCurrency),
    createdAt: timestampFromDate(product.createdAt),
    updatedAt: timestampFromDate(product.updatedAt),
  };
}

export function toVariantMessage(
  variant: Variant,
  product: ProductHeading,
  shopCurrency: string,
): messages.Variant {
  const prices = variant.prices.map(toMoney);
  const compareAtPrices = variant.compareAtPrices.map(toMoney);
  return {
    $typeName: "stoa.catalog.v1.Variant",
    id: variant.id,
    options: variant.options.map(({ name, value }) => ({
      $typeName: "stoa.catalog.v1.VariantOption",
      name,
      value,
    })),
    prices,
    compareAtPrices,
    weightGrams: variant.weightGrams,
    requiresShipping: variant.requiresShipping,
    taxable: variant.taxable,
    productId: product.id,
    productTitle: product.title,
    published: product.published,
    title: variantTitle(variant, product.title),
    sku: variant.sku ?? undefined,
    price: prices.find(({ currency }) => currency === shopCurrency),
    compareAtPrice: compareAtPrices.find(({ currency }) => currency === shopCurrency),
    image: variant.image ? toImage(variant.image) : undefined,
    imageUrl: variant.image?.url ?? product.imageUrl ?? undefined,
  };
}

function toImage({ url, alt, width, height }: Image): attributes.Image {
  return { $typeName: "stoa.catalog.v1.Image", url, alt, width, height };
}

function toPriceRange({ min, max }: { min: Money; max: Money }): attributes.PriceRange {
  return { $typeName: "stoa.catalog.v1.PriceRange", min: toMoney(min), max: toMoney(max) };
}

function toMoney({ minorUnits, currency }: Money): common.Money {
  return { $typeName: "stoa.common.v1.Money", minorUnits, currency };
}
