import { z } from "zod";
import { priceListInput } from "#platform/money/input";
import { refuse } from "#platform/rpc/refusal";
import { idBatchInput, idInput } from "#platform/validation/ids";
import { distinct } from "#platform/validation/lists";
import { wholeNumber } from "#platform/validation/numbers";
import { clearableText, optionalText, rawText, text } from "#platform/validation/text";
import { optionalHttpUrlInput } from "#platform/validation/url";
import { repeatedIndexes } from "./repeats.js";

export type ProductChanges = z.output<typeof productInput>;
export type VariantChanges = z.output<typeof variantInput>;
export type CollectionChanges = z.output<typeof collectionInput>;

export const mostVariants = 2500;

/** For looking up: a handle of the wrong form is not invalid, it is just not found. */
export const handleKeyInput = rawText(255).trim().toLowerCase().normalize("NFC");

export const handleInput = handleKeyInput
  .max(255)
  .regex(/^[\p{L}\p{N}\p{M}_-]*$/u, { error: "Use only letters, digits, hyphens and underscores." })
  .optional()
  .transform((handle) => handle || undefined);

export const idOrHandleInput = z.object({
  id: idInput.optional(),
  handle: handleKeyInput.optional(),
});

export interface Key {
  column: "id" | "handle";
  value: string;
}

export function onlyKeyOf({ id, handle }: z.output<typeof idOrHandleInput>): Key {
  if (id !== undefined && handle === undefined) {
    return { column: "id", value: id };
  }
  if (handle !== undefined && id === undefined) {
    return { column: "handle", value: handle };
  }
  throw refuse("INVALID", ["id"], "Give either an id or a handle.");
}

export const imageDetails = {
  alt: optionalText(512),
  width: wholeNumber(1, 100_000).optional(),
  height: wholeNumber(1, 100_000).optional(),
};

const imageInput = z.object({ url: optionalHttpUrlInput.pipe(z.string()), ...imageDetails });

const clearableImageInput = z
  .object({ url: optionalHttpUrlInput, ...imageDetails })
  .transform(({ url, ...details }) => (url === undefined ? null : { url, ...details }));

const optionsInput = z
  .array(z.object({ name: text(), value: text() }))
  .max(10)
  .check(eachOnce(({ name }) => name.toLowerCase(), "Give each option once.", ["name"]));

const variantInput = z
  .object({
    id: idInput.optional(),
    sku: clearableText(),
    options: optionsInput,
    clearOptions: z.boolean(),
    prices: priceListInput,
    compareAtPrices: priceListInput,
    clearCompareAtPrices: z.boolean(),
    weightGrams: wholeNumber(0, 100_000_000).optional(),
    requiresShipping: z.boolean().optional(),
    taxable: z.boolean().optional(),
    image: clearableImageInput.optional(),
  })
  .transform(({ clearOptions, clearCompareAtPrices, ...variant }) => ({
    ...variant,
    options: givenList(variant.options, clearOptions),
    compareAtPrices: givenList(variant.compareAtPrices, clearCompareAtPrices),
  }));

export const productInput = z
  .object({
    title: text(),
    handle: handleInput,
    descriptionHtml: rawText(250_000).optional(),
    published: z.boolean().optional(),
    vendor: clearableText(),
    productType: clearableText(),
    tags: z.array(text()).max(250),
    clearTags: z.boolean(),
    images: z.array(imageInput).max(250),
    clearImages: z.boolean(),
    variants: z
      .array(variantInput)
      .min(1)
      .max(mostVariants)
      .check(distinct("id", "Give each variant once.")),
  })
  .transform(({ clearTags, clearImages, ...product }) => ({
    ...product,
    tags: givenList([...new Set(product.tags)], clearTags),
    images: givenList(product.images, clearImages),
  }));

export const collectionInput = z
  .object({
    title: text(),
    handle: handleInput,
    description: rawText(10_000).optional(),
    productIds: idBatchInput.check(eachOnce((id) => id, "Give each product once.")),
    clearProductIds: z.boolean(),
  })
  .transform(({ clearProductIds, ...collection }) => ({
    ...collection,
    productIds: givenList(collection.productIds, clearProductIds),
  }));

/** Undefined, which changes nothing, for an empty list that came without its flag. */
export function givenList<Item>(list: Item[], clears: boolean): Item[] | undefined {
  return list.length > 0 || clears ? list : undefined;
}

function eachOnce<Item>(keyOf: (item: Item) => unknown, message: string, field: string[] = []) {
  return ({ value, issues }: z.core.ParsePayload<Item[]>): void => {
    for (const index of repeatedIndexes(value.map(keyOf))) {
      issues.push({ code: "custom", input: value, path: [index, ...field], message });
    }
  };
}
