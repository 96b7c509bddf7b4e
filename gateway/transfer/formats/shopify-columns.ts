import { isCurrency } from "#platform/money/currency";
import { mostOptions } from "../limits.js";
import { fieldsByKey } from "./format.js";

/** What a variant without options has in their place. */
export const noOptions = { name: "Title", value: "Default Title" };

// The older generation's name comes first.
const fields = fieldsByKey({
  handle: ["handle", "urlhandle"],
  title: ["title"],
  description: ["bodyhtml", "description", "body"],
  vendor: ["vendor"],
  type: ["type", "producttype", "customproducttype"],
  tags: ["tags"],
  published: ["published", "publishedononlinestore"],
  status: ["status"],
  giftCard: ["giftcard"],
  collection: ["collection"],
  imageUrl: ["imagesrc", "productimageurl"],
  imagePosition: ["imageposition"],
  imageAlt: ["imagealttext"],
  sku: ["variantsku", "sku"],
  grams: ["variantgrams", "weightvaluegrams"],
  weightUnit: ["variantweightunit", "weightunitfordisplay"],
  tracker: ["variantinventorytracker", "inventorytracker"],
  quantity: ["variantinventoryqty", "inventoryquantity", "variantinventoryquantity"],
  policy: ["variantinventorypolicy", "continuesellingwhenoutofstock", "inventorypolicy"],
  fulfilment: ["variantfulfillmentservice", "fulfillmentservice"],
  price: ["variantprice", "price"],
  compareAt: ["variantcompareatprice", "compareatprice"],
  requiresShipping: ["variantrequiresshipping", "requiresshipping"],
  taxable: ["varianttaxable", "chargetax"],
  variantImageUrl: ["variantimage", "variantimageurl"],
  // The rest are Stoa's own.
  currency: ["variantcurrency", "currency"],
  imageWidth: ["imagewidth"],
  imageHeight: ["imageheight"],
  variantImageAlt: ["variantimagealttext"],
  variantImageWidth: ["variantimagewidth"],
  variantImageHeight: ["variantimageheight"],
  collections: ["stoacollections"],
});

/** Numbered and per-currency columns give fields such as "optionName 1" and "price EUR". */
export function fieldOf(key: string): string | undefined {
  const [, number, part] = /^option([1-9]\d?)(name|value)$/.exec(key) ?? [];
  if (Number(number) <= mostOptions) {
    return `${part === "name" ? "optionName" : "optionValue"} ${number}`;
  }
  const [, compareAt, code = ""] = /^variant(compareat)?price([a-z]{3})$/.exec(key) ?? [];
  if (isCurrency(code.toUpperCase())) {
    return `${compareAt ? "compareAt" : "price"} ${code.toUpperCase()}`;
  }
  return fields.get(key);
}
