import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { stringify } from "csv-stringify";
import { formatDecimal } from "#platform/money/decimal";
import { columnsOf } from "../../gateway/transfer/export-rows.js";
import { type GeneratedProduct, type GeneratedVariant, generateCatalogue } from "../catalogue.js";

export function writeShopifyFile(path: string, count: number): Promise<void> {
  const columns = columnsOf({ shopCurrency: "USD", currencies: [], mostOptions: 3 });
  return pipeline(rowsOf(count), stringify({ header: true, columns }), createWriteStream(path));
}

function* rowsOf(count: number): Generator<object> {
  for (const product of generateCatalogue(count)) {
    const { variants, images } = product;
    for (let index = 0; index < Math.max(variants.length, images.length); index++) {
      const variant = variants[index];
      yield {
        Handle: product.handle,
        ...(index === 0 && productCells(product)),
        ...(variant && variantCells(variant)),
        "Image Src": images[index]?.url,
        "Image Alt Text": images[index]?.alt,
      };
    }
  }
}

function productCells(product: GeneratedProduct) {
  return {
    Title: product.title,
    "Body (HTML)": product.descriptionHtml,
    Vendor: product.vendor,
    Type: product.productType,
    Tags: product.tags.join(", "),
    Published: String(product.published),
  };
}

function variantCells(variant: GeneratedVariant) {
  const dollars = (cents: number | null) => cents && formatDecimal(BigInt(cents), 2);
  const [first, second] = variant.options;
  return {
    "Option1 Name": first?.name ?? "Title",
    "Option1 Value": first?.value ?? "Default Title",
    "Option2 Name": second?.name,
    "Option2 Value": second?.value,
    "Variant SKU": variant.sku,
    "Variant Grams": variant.weightGrams,
    "Variant Inventory Tracker": variant.stock === null ? "" : "shopify",
    "Variant Inventory Qty": variant.stock,
    "Variant Inventory Policy": "deny",
    "Variant Price": dollars(variant.priceCents),
    "Variant Compare At Price": dollars(variant.compareAtCents),
  };
}
