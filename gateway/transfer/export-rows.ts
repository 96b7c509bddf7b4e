import { formatAmount, type Money } from "#platform/money/money";
import type { Image } from "#proto/catalog/v1/attributes_pb";
import type { Product, Variant } from "#proto/catalog/v1/catalog_pb";
import type { GetExportLayoutResponse, Placement } from "#proto/catalog/v1/transfer_pb";
import type { Stock } from "#proto/inventory/v1/inventory_pb";
import { guardCode, guardText } from "./cells/formula-guard.js";
import { joinList } from "./cells/lists.js";
import { noOptions } from "./formats/shopify-columns.js";

export type Layout = Pick<GetExportLayoutResponse, "shopCurrency" | "currencies" | "mostOptions">;

/** Cells by the name of their column. Text is guarded here, so that a number can be negative. */
export type ExportRow = Record<string, string | number | undefined>;

export interface Exported {
  product: Product;
  placements: Placement[];
  stocks: ReadonlyMap<string, Stock>;
}

/** Shopify's older headers, which it still reads, and then what its format has no place for. */
export function columnsOf({ shopCurrency, currencies, mostOptions }: Layout): string[] {
  const options = (from: number, to: number) =>
    Array.from({ length: Math.max(0, to - from + 1) }, (_, index) => [
      `Option${from + index} Name`,
      `Option${from + index} Value`,
    ]).flat();
  return [
    ...["Handle", "Title", "Body (HTML)", "Vendor", "Type", "Tags", "Published"],
    ...options(1, 3),
    ...["Variant SKU", "Variant Grams", "Variant Inventory Tracker", "Variant Inventory Qty"],
    ...["Variant Inventory Policy", "Variant Fulfillment Service"],
    ...["Variant Price", "Variant Compare At Price"],
    ...["Variant Requires Shipping", "Variant Taxable"],
    ...["Image Src", "Image Position", "Image Alt Text", "Variant Image", "Status"],
    "Variant Currency",
    ...currencies
      .filter((currency) => currency !== shopCurrency)
      .flatMap((currency) => [`Variant Price ${currency}`, `Variant Compare At Price ${currency}`]),
    ...options(4, mostOptions),
    ...["Image Width", "Image Height"],
    ...["Variant Image Alt Text", "Variant Image Width", "Variant Image Height"],
    "Stoa Collections",
  ];
}

/** The nth row has the nth variant and the nth image, and the first has the product too. */
export function rowsOf(exported: Exported, shopCurrency: string): ExportRow[] {
  const { product, stocks } = exported;
  const length = Math.max(product.variants.length, product.images.length);
  return Array.from({ length }, (_, index) => {
    const variant = product.variants[index];
    const image = product.images[index];
    return {
      Handle: guardText(product.handle),
      ...(index === 0 && productCells(exported)),
      ...(variant && optionCells(variant, product.variants[0])),
      ...(variant && variantCells(variant, shopCurrency)),
      ...(variant && stockCells(stocks.get(variant.id))),
      ...(image && { "Image Src": image.url, "Image Position": index + 1 }),
      ...imageDetails("Image", image),
    };
  });
}

function productCells({ product, placements }: Exported): ExportRow {
  const collections = placements.map(({ handle, title, description, rank, position }) => ({
    handle,
    title,
    description,
    rank,
    position,
  }));
  return {
    Title: guardText(product.title),
    "Body (HTML)": guardText(product.descriptionHtml),
    Vendor: guardText(product.vendor ?? ""),
    Type: guardText(product.productType ?? ""),
    Tags: guardText(joinList(product.tags)),
    Published: String(product.published),
    Status: product.published ? "active" : "draft",
    "Stoa Collections": collections.length > 0 ? JSON.stringify(collections) : undefined,
  };
}

/** A later row names an option only where it differs from the first row's. */
function optionCells(variant: Variant, first = variant): ExportRow {
  const optionsOf = ({ options }: Variant) => (options.length > 0 ? options : [noOptions]);
  const cells: ExportRow = {};
  for (const [index, { name, value }] of optionsOf(variant).entries()) {
    const isImplied = variant !== first && optionsOf(first)[index]?.name === name;
    cells[`Option${index + 1} Name`] = isImplied ? undefined : guardText(name);
    cells[`Option${index + 1} Value`] = guardText(value);
  }
  return cells;
}

function variantCells(variant: Variant, shopCurrency: string): ExportRow {
  const priceCells = (column: string, prices: Money[]) =>
    prices.map((price) => [
      price.currency === shopCurrency ? column : `${column} ${price.currency}`,
      formatAmount(price),
    ]);
  return {
    "Variant SKU": guardCode(variant.sku ?? ""),
    "Variant Grams": variant.weightGrams,
    "Variant Fulfillment Service": "manual",
    "Variant Requires Shipping": String(variant.requiresShipping),
    "Variant Taxable": String(variant.taxable),
    "Variant Currency": shopCurrency,
    "Variant Image": variant.image?.url,
    ...imageDetails("Variant Image", variant.image),
    ...Object.fromEntries(priceCells("Variant Price", variant.prices)),
    ...Object.fromEntries(priceCells("Variant Compare At Price", variant.compareAtPrices)),
  };
}

function stockCells(stock?: Stock): ExportRow {
  return {
    "Variant Inventory Tracker": stock?.onHand === undefined ? undefined : "shopify",
    "Variant Inventory Qty": stock?.onHand,
    "Variant Inventory Policy": stock?.allowBackorder ? "continue" : "deny",
  };
}

function imageDetails(prefix: string, image?: Image): ExportRow {
  return {
    [`${prefix} Alt Text`]: guardText(image?.alt ?? ""),
    [`${prefix} Width`]: image?.width,
    [`${prefix} Height`]: image?.height,
  };
}
