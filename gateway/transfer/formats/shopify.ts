import { unguardCode, unguardText } from "../cells/formula-guard.js";
import { splitList } from "../cells/lists.js";
import { yesOrNo } from "../cells/values.js";
import type { Cell, Row } from "../file/row.js";
import type { Draft } from "./draft.js";
import type { Format, Reading, Rows } from "./format.js";
import { readCollections } from "./shopify-collections.js";
import { fieldOf } from "./shopify-columns.js";
import { readImages } from "./shopify-images.js";
import { readVariants } from "./shopify-variants.js";

export const shopify: Format = {
  name: "Shopify",
  fieldOf,
  namingFields: ["handle", "title", "sku"],
  namesOf,
  readProduct,
};

const statuses = { active: true, draft: false, archived: false, unlisted: false };

function namesOf(row: Row): string[] {
  const name = namingCell(row)?.value ?? "";
  const plain = row.peek("handle") ? unguardText(name).toLowerCase() : unguardCode(name);
  return plain ? [plain] : [];
}

function namingCell(row: Row): Cell | undefined {
  return row.peek("handle") ?? row.peek("title") ?? row.peek("sku");
}

function readProduct(rows: Rows, reading: Reading): Draft | undefined {
  const { values, findings } = reading;
  const place = namingCell(rows[0]);
  if (!place?.value) {
    return findings.error(place ?? { row: rows[0].number }, "Every row needs this.");
  }
  // Only a product's first row has its title. Without that row, blanks say nothing of the product.
  const isWhole = rows.some((row) => row.has("title")) || !rows[0].peek("title");
  const cell = (field: string) => productCell(rows, field, isWhole);
  const origins = {
    handle: cell("handle"),
    title: cell("title"),
    descriptionHtml: cell("description"),
    vendor: cell("vendor"),
    productType: cell("type"),
    tags: cell("tags"),
  };
  const images = readImages(rows, values, isWhole);
  const title = values.text(origins.title) || undefined;
  const tags = values.text(origins.tags);
  if (values.keyword(cell("giftCard"), yesOrNo)) {
    findings.warn(place, "Gift cards, imported as ordinary products that issue no card");
  }
  return {
    place,
    product: {
      handle: values.text(origins.handle),
      sourceKeys: origins.handle || !title ? [] : [`shopify:title:${title.slice(0, 255)}`],
      title,
      descriptionHtml: values.text(origins.descriptionHtml),
      published: readPublished(cell("published"), cell("status"), reading),
      vendor: values.text(origins.vendor),
      productType: values.text(origins.productType),
      tags: tags === undefined ? undefined : { values: splitList(tags) },
      images: images.list,
    },
    variants: readVariants(rows, reading),
    collections: readCollections(cell("collection"), cell("collections"), reading),
    origins: Object.assign(images.origins, origins, {
      title: origins.title ?? rows[0].peek("title"),
    }),
  };
}

/** The first that is filled in, wherever a sort has put it. Other rows may repeat it. */
function productCell(rows: Rows, field: string, blankClears: boolean): Cell | undefined {
  const [first, ...others] = rows.filter((row) => row.has(field));
  if (!first) {
    return blankClears ? rows[0].peek(field) : undefined;
  }
  const cell = first.take(field);
  for (const row of others) {
    if (field === "handle" || row.peek(field)?.value === cell?.value) {
      row.take(field);
    }
  }
  return cell;
}

function readPublished(published: Cell | undefined, status: Cell | undefined, { values }: Reading) {
  const isOnline = values.keyword(published, yesOrNo);
  const isActive = values.keyword(status, statuses);
  return isOnline === false ? false : (isActive ?? isOnline);
}
