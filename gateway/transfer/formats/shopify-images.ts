import type { Values } from "../cells/values.js";
import type { Row } from "../file/row.js";
import { addOrigins, type ImageDraft, type Origins, withScheme } from "./draft.js";
import type { Rows } from "./format.js";

/** Reads the product's or the variant's image of one row. A blank address clears. */
export function readImage(row: Row, kind: "image" | "variantImage", values: Values) {
  const url = row.take(`${kind}Url`);
  if (!url?.value) {
    return { image: url && { url: "" }, cells: {} };
  }
  const [alt, width, height] = ["Alt", "Width", "Height"].map((part) => row.take(kind + part));
  const image: ImageDraft = {
    url: withScheme(url.value),
    alt: values.text(alt),
    width: values.whole(width),
    height: values.whole(height),
  };
  return { image, cells: { url, alt, width, height } };
}

export function readImages(rows: Rows, values: Values, isWhole: boolean) {
  if (!rows.some((row) => row.peek("imageUrl"))) {
    return { list: undefined, origins: {} };
  }
  const found = rows
    .filter((row) => row.has("imageUrl"))
    .map((row, index) => ({
      position: values.whole(row.take("imagePosition")) ?? index + 1,
      ...readImage(row, "image", values),
    }))
    .sort((left, right) => left.position - right.position);
  const origins: Origins = {};
  for (const [index, { cells }] of found.entries()) {
    addOrigins(origins, `images.values.${index}`, cells);
  }
  return { list: { values: found.flatMap(({ image }) => image ?? []), append: !isWhole }, origins };
}
