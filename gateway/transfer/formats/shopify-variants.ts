import { yesOrNo } from "../cells/values.js";
import type { Cell, Row } from "../file/row.js";
import {
  addOrigins,
  type Origins,
  type PriceDraft,
  type StockDraft,
  type VariantDraft,
} from "./draft.js";
import type { Reading, Rows } from "./format.js";
import { noOptions } from "./shopify-columns.js";
import { readImage } from "./shopify-images.js";

const policies = { deny: false, continue: true, ...yesOrNo };

// Spreadsheets fill the lesser ones down into rows that only add an image.
const tellingField = /^(optionValue|sku|price|compareAt|quantity)\b/;
const lesserField = /^(grams|tracker|policy|requiresShipping|taxable|variantImageUrl)$/;

interface OptionColumn {
  number: string;
  /** The first that a row of the product gives. */
  name?: Cell;
}

export function readVariants(rows: Rows, reading: Reading): VariantDraft[] {
  const rowsWith = (pattern: RegExp) => {
    const fields = reading.fields.filter((field) => pattern.test(field));
    return rows.filter((row) => fields.some((field) => row.has(field)));
  };
  const telling = rowsWith(tellingField);
  const variantRows = telling.length > 0 ? telling : rowsWith(lesserField).slice(0, 1);
  const optionColumns = suffixesOf("optionValue", reading)
    .sort((left, right) => Number(left) - Number(right))
    .map((number) => ({
      number,
      name: rows.find((row) => row.has(`optionName ${number}`))?.take(`optionName ${number}`),
    }));
  return variantRows.map((row) => readVariant(row, optionColumns, reading));
}

function readVariant(row: Row, optionColumns: OptionColumn[], reading: Reading): VariantDraft {
  const { values } = reading;
  const { options, origins } = readOptions(row, optionColumns, reading);
  const { image, cells } = readImage(row, "variantImage", values);
  const sku = row.take("sku");
  origins.sku = sku;
  addOrigins(origins, "image", cells);
  // Weights are always in grams, and the unit only says how Shopify shows them.
  row.take("weightUnit");
  if (row.peek("fulfilment")?.value.toLowerCase() === "manual") {
    row.take("fulfilment");
  }
  return {
    row: row.number,
    patch: {
      options,
      sku: values.code(sku),
      ...readPrices(row, reading),
      weightGrams: values.grams(row.take("grams")),
      requiresShipping: values.keyword(row.take("requiresShipping"), yesOrNo),
      taxable: values.keyword(row.take("taxable"), yesOrNo),
      image,
    },
    stock: readStock(row, reading),
    origins,
  };
}

function readOptions(row: Row, columns: OptionColumn[], { values }: Reading) {
  const cells = columns.flatMap(({ number, name }) => {
    const value = row.take(`optionValue ${number}`);
    const ownName = row.take(`optionName ${number}`);
    return value?.value ? [{ name: ownName?.value ? ownName : name, value }] : [];
  });
  const options = cells.map(({ name, value }) => ({
    name: values.text(name) ?? "",
    value: values.text(value) ?? "",
  }));
  const origins: Origins = { options: cells[0]?.value ?? row.peek("optionValue 1") };
  for (const [index, pair] of cells.entries()) {
    addOrigins(origins, `options.${index}`, pair);
  }
  const isPlain =
    options.length === 1 && options[0]?.value.toLowerCase() === noOptions.value.toLowerCase();
  return { options: isPlain ? [] : options, origins };
}

/** A blank price changes nothing, but a blank compare-at price ends a sale. */
function readPrices(row: Row, reading: Reading) {
  const main = readCurrency(row, reading);
  const read = (kind: string): PriceDraft[] => {
    const others = suffixesOf(kind, reading).map((currency) => ({
      currency,
      cell: row.take(`${kind} ${currency}`),
    }));
    const prices = new Map<string, PriceDraft>();
    for (const { currency, cell } of [{ currency: main, cell: row.take(kind) }, ...others]) {
      const minorUnits = reading.values.price(cell, currency);
      if (cell?.value && prices.get(currency)?.minorUnits !== undefined) {
        reading.findings.error(cell, `Another column already gives this price in ${currency}.`);
      } else if (cell && (cell.value || !prices.has(currency))) {
        prices.set(currency, { currency, minorUnits });
      }
    }
    return [...prices.values()];
  };
  const prices = read("price").filter(({ minorUnits }) => minorUnits !== undefined);
  if (prices.length === 0 && row.peek("price")?.value === "") {
    reading.findings.warn({ row: row.number }, "Blank prices, which set no price");
  }
  return { prices, compareAtPrices: read("compareAt") };
}

function readCurrency(row: Row, { values, findings, givenCurrency, shopCurrency }: Reading) {
  const cell = row.take("currency");
  const own = values.currency(cell);
  if (cell && own && givenCurrency && own !== givenCurrency) {
    findings.error(cell, `--currency says ${givenCurrency}. Leave it out, or change this.`);
  }
  return own ?? givenCurrency ?? shopCurrency;
}

function readStock(row: Row, { values, findings }: Reading): StockDraft {
  const tracker = row.take("tracker");
  const onHand = values.whole(row.take("quantity"));
  const allowBackorder = values.keyword(row.take("policy"), policies);
  if (!tracker) {
    return { tracked: onHand === undefined ? undefined : true, onHand, allowBackorder };
  }
  if (!/^(|false|no|none|0)$/i.test(tracker.value)) {
    return { tracked: true, onHand, allowBackorder };
  }
  if (onHand) {
    findings.warn(tracker, "Quantities not imported, as a blank tracker means untracked stock");
  }
  return { tracked: false };
}

/** For "price", the EUR of "price EUR". */
function suffixesOf(kind: string, { fields }: Reading): string[] {
  const prefix = `${kind} `;
  return fields
    .filter((field) => field.startsWith(prefix))
    .map((field) => field.slice(prefix.length));
}
