import { unguardCode } from "../cells/formula-guard.js";
import { splitList } from "../cells/lists.js";
import type { Cell, Row } from "../file/row.js";
import { type CollectionDraft, type Draft, withScheme } from "./draft.js";
import type { Format, Reading, Rows } from "./format.js";
import { fieldOf, neutralValues } from "./woocommerce-columns.js";
import { readSimple, readVariations, statuses, typesOf } from "./woocommerce-variants.js";

export const wooCommerce: Format = {
  name: "WooCommerce",
  fieldOf,
  namingFields: ["id", "sku", "name"],
  namesOf,
  readProduct,
};

const knownTypes = ["simple", "variable", "variation", "virtual", "downloadable"];

function namesOf(row: Row): string[] {
  const [id, sku, name, parent] = ["id", "sku", "name", "parent"].map((field) =>
    unguardCode(row.peek(field)?.value ?? ""),
  );
  if (isVariation(row) && parent) {
    return [/^id:/i.test(parent) ? idName(parent.slice(3)) : `sku:${parent}`];
  }
  const names = [...(id ? [idName(id)] : []), ...(sku ? [`sku:${sku}`] : [])];
  return names.length === 0 && name ? [`name:${name}`] : names;
}

/** Some tools write every number with a point. */
function idName(id: string): string {
  return `id:${id.trim().replace(/\.0$/, "")}`;
}

function isVariation(row: Row): boolean {
  return row.has("type") ? typesOf(row).includes("variation") : row.has("parent");
}

function readProduct(rows: Rows, reading: Reading): Draft | undefined {
  const [main, ...repeats] = rows.filter((row) => !isVariation(row));
  const variations = rows.filter(isVariation);
  for (const row of repeats) {
    const message = `Row ${main?.number} is this product too. Give each its own ID or SKU.`;
    reading.findings.error(namingCell(row), message);
  }
  for (const row of rows) {
    takeBookkeeping(row);
  }
  if (!main) {
    return readOrphans(rows, reading);
  }
  const unknown = typesOf(main).find((type) => !knownTypes.includes(type));
  if (unknown !== undefined) {
    const kind = /^[a-z _-]{1,40}$/.test(unknown) ? unknown : "unknown";
    return reading.findings.warn(namingCell(main), `Skipped products of the type "${kind}"`);
  }
  if (namesOf(main).length === 0) {
    return reading.findings.error(namingCell(main), "A product needs an ID, a SKU or a name.");
  }
  const isVariable = variations.length > 0 || typesOf(main).includes("variable");
  return {
    ...readMain(main, reading),
    variants: isVariable ? readVariations(variations, main, reading) : [readSimple(main, reading)],
  };
}

/** Variations whose parent is not in the file change a product that the shop already has. */
function readOrphans(rows: Rows, reading: Reading): Draft {
  const [first] = rows;
  const place = first.peek("parent") ?? namingCell(first);
  return {
    place,
    product: { sourceKeys: first.has("parent") ? namesOf(first).map(toSourceKey) : [] },
    variants: readVariations(rows, undefined, reading),
    collections: [],
    origins: {},
  };
}

function readMain(row: Row, reading: Reading): Omit<Draft, "variants"> {
  const { values } = reading;
  const origins = {
    title: row.take("name"),
    descriptionHtml: descriptionCell(row),
    vendor: row.take("brands"),
    productType: row.take("categories"),
    tags: row.take("tags"),
    images: row.take("images"),
  };
  const list = (cell?: Cell) => cell && splitList(values.text(cell) ?? "");
  const categories = list(origins.productType)?.map((path) => path.split(/\s*>\s*/));
  const tags = list(origins.tags);
  const images = list(origins.images)?.map((url) => ({ url: withScheme(url) }));
  return {
    place: namingCell(row),
    product: {
      sourceKeys: sourceKeysOf(row, reading),
      mayBeVariant: !row.has("type"),
      title: values.text(origins.title) || undefined,
      descriptionHtml: unescapeLines(values.text(origins.descriptionHtml)),
      published: values.keyword(row.take("published"), statuses),
      vendor: list(origins.vendor)?.join(", "),
      productType: categories && (typeFrom(categories) ?? ""),
      tags: tags && { values: tags },
      images: images && { values: images, append: false },
    },
    collections: (categories ?? []).flatMap((path) => collectionsOf(path, origins.productType)),
    origins,
  };
}

/** Two stores number their products alike, so an ID alone counts only where there is no SKU. */
function sourceKeysOf(row: Row, { isShared }: Reading): string[] {
  const names = namesOf(row).filter((name) => !isShared(name));
  const id = names.find((name) => name.startsWith("id:"));
  const idAndName = id && row.has("name") ? [`${id}:${row.peek("name")?.value}`] : [];
  return [...names.slice(-1), ...idAndName].map(toSourceKey);
}

function toSourceKey(name: string): string {
  return `woocommerce:${name.slice(0, 500).toWellFormed()}`;
}

function namingCell(row: Row) {
  const field = ["sku", "id"].find((each) => row.has(each)) ?? "name";
  return row.peek(field) ?? { row: row.number };
}

function takeBookkeeping(row: Row): void {
  for (const field of ["id", "type", "sku", ...(isVariation(row) ? ["parent", "name"] : [])]) {
    row.take(field);
  }
  for (const [field, value] of Object.entries(neutralValues)) {
    if (row.peek(field)?.value.toLowerCase() === value) {
      row.take(field);
    }
  }
}

function descriptionCell(row: Row): Cell | undefined {
  const isBlank = row.peek("description")?.value === "";
  return row.take(isBlank && row.has("shortDescription") ? "shortDescription" : "description");
}

/** WooCommerce writes a line break as \n, and a real \n as \\n. */
function unescapeLines(text?: string): string | undefined {
  return text?.replace(/\\?\\n/g, (found) => (found.length === 2 ? "\n" : "\\n"));
}

/** The most specific category, and the first of those that are as deep. */
function typeFrom(categories: string[][]): string | undefined {
  return categories.toSorted((left, right) => right.length - left.length)[0]?.at(-1);
}

/** "Men > Shirts" puts a product in men and in men-shirts, as a category page would show it. */
function collectionsOf(path: string[], place?: Cell): CollectionDraft[] {
  return path.map((title, depth) => {
    const words = path
      .slice(0, depth + 1)
      .join(" ")
      .toLowerCase()
      .match(/[\p{L}\p{N}\p{M}]+/gu);
    return { place: place ?? {}, title, handle: words?.join("-") };
  });
}
