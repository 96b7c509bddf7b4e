import { splitList } from "../cells/lists.js";
import { yesOrNo } from "../cells/values.js";
import type { Row } from "../file/row.js";
import { type Origins, type StockDraft, type VariantDraft, withScheme } from "./draft.js";
import type { Reading } from "./format.js";
import { weightUnits } from "./woocommerce-columns.js";
import { readPrices } from "./woocommerce-prices.js";

/** -1 is a draft, 0 is private and 2 awaits review. */
export const statuses = { ...yesOrNo, "-1": false, 2: false };

const taxStatuses = { taxable: true, shipping: false, none: false };
const backorderRules = { ...yesOrNo, notify: true };
const stockStatuses = { ...yesOrNo, backorder: "backorder" };

type Inherited = Pick<VariantDraft["patch"], "weightGrams" | "taxable">;

export function typesOf(row: Row): string[] {
  return splitList(row.peek("type")?.value.toLowerCase() ?? "");
}

export function readSimple(row: Row, reading: Reading): VariantDraft {
  const sku = row.take("sku");
  return {
    row: row.number,
    patch: {
      options: [],
      sku: reading.values.code(sku),
      ...readPrices(row, reading),
      ...readInherited(row, reading),
      requiresShipping: row.has("type") ? !typesOf(row).includes("virtual") : undefined,
    },
    stock: readStock(row, reading),
    origins: { sku },
  };
}

export function readVariations(rows: Row[], parent: Row | undefined, reading: Reading) {
  const { values, findings } = reading;
  const inherited = parent ? readParent(parent, reading) : {};
  // A draft's variations are exported as drafts too, and are not thereby disabled.
  const isParentHidden = /^(0|-1|2|false|no)$/i.test(parent?.peek("published")?.value ?? "");
  const enabled = rows.filter((row) => {
    const isDisabled = values.keyword(row.take("published"), statuses) === false && !isParentHidden;
    if (isDisabled) {
      row.takeAll();
      findings.warn({ row: row.number }, "Skipped variations that are disabled");
    }
    return !isDisabled;
  });
  return enabled
    .map((row) => ({ row, position: values.whole(row.take("position")) ?? 0 }))
    .sort((left, right) => left.position - right.position)
    .map(({ row }) => readVariation(row, { parent, inherited }, reading));
}

function readParent(parent: Row, reading: Reading): Inherited {
  parent.take("inStock");
  parent.take("backorders");
  if (parent.take("stock")?.value) {
    const message = "Stock counts that variations share, not imported: give each its own";
    reading.findings.warn({ row: parent.number }, message);
  }
  return readInherited(parent, reading);
}

function readVariation(
  row: Row,
  { parent, inherited }: { parent?: Row; inherited: Inherited },
  reading: Reading,
): VariantDraft {
  const { patch, stock, origins } = readSimple(row, reading);
  const attributes = readAttributes(row, parent, reading);
  const image = row.take("images");
  const [url = "", ...more] = splitList(image?.value ?? "");
  if (more.length > 0) {
    reading.findings.warn({ row: row.number }, "Images after a variation's first", more.length);
  }
  return {
    row: row.number,
    patch: {
      ...patch,
      options: attributes.options,
      weightGrams: patch.weightGrams ?? inherited.weightGrams,
      taxable: inherited.taxable ?? patch.taxable,
      image: image && { url: withScheme(url) },
    },
    stock,
    origins: { ...origins, ...attributes.origins, image },
  };
}

function readAttributes(row: Row, parent: Row | undefined, { fields, values, findings }: Reading) {
  const options: VariantDraft["patch"]["options"] = [];
  const origins: Origins = {};
  for (const field of fields.filter(isAttributeValue).sort(byNumber)) {
    const nameField = field.replace("Value", "Name");
    const name = row.has(nameField) ? row.take(nameField) : parent?.peek(nameField);
    const value = row.take(field);
    if (value?.value) {
      parent?.take(nameField);
      parent?.take(field);
      origins[`options.${options.length}`] = value;
      origins[`options.${options.length}.name`] = name;
      origins.options ??= value;
      const text = splitList(values.text(value) ?? "").join(", ");
      options.push({ name: values.text(name) ?? "", value: text });
    } else if (row.has(nameField)) {
      findings.warn({ row: row.number }, 'Options left out, as a variation takes "any" value');
    }
  }
  return { options, origins };
}

function isAttributeValue(field: string): boolean {
  return field.startsWith("attributeValue");
}

function byNumber(left: string, right: string): number {
  return left.length - right.length || (left < right ? -1 : 1);
}

function readInherited(row: Row, { values }: Reading): Inherited {
  const unit = weightUnits.find(({ name }) => row.has(`weight ${name}`));
  return {
    weightGrams: unit && values.grams(row.take(`weight ${unit.name}`), unit),
    taxable: values.keyword(row.take("taxStatus"), taxStatuses),
  };
}

/** WooCommerce can mark a product sold out without counting it. Here that is a count of zero. */
function readStock(row: Row, { values }: Reading): StockDraft {
  const cell = row.take("stock");
  const onHand = cell?.value.toLowerCase() === "parent" ? undefined : values.whole(cell);
  const status = values.keyword(row.take("inStock"), stockStatuses);
  const allowBackorder = values.keyword(row.take("backorders"), backorderRules);
  if (onHand !== undefined) {
    return { tracked: true, onHand, allowBackorder };
  }
  if (status === false || status === "backorder") {
    return { tracked: true, onHand: 0, allowBackorder: status === "backorder" };
  }
  return cell ? { tracked: false } : { allowBackorder };
}
