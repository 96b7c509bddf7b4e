import { z } from "zod";
import { currencyInput, largestPrice } from "#platform/money/input";
import { distinct } from "#platform/validation/lists";
import { wholeNumber } from "#platform/validation/numbers";
import { clearableText, optionalText, rawText, text } from "#platform/validation/text";
import { optionalHttpUrlInput } from "#platform/validation/url";
import { handleInput, imageDetails, mostVariants } from "../inputs.js";

export type ProductPatch = z.output<typeof productPatchInput>;
export type VariantPatch = z.output<typeof variantPatchInput>;
export type ImagePatch = z.output<typeof imageInput>;
export type PricePatch = z.output<typeof pricesInput>[number];

const details = { ...imageDetails, alt: clearableText(512) };

const imageInput = z.object({ url: optionalHttpUrlInput.pipe(z.string()), ...details });

const clearableImageInput = z
  .object({ url: optionalHttpUrlInput, ...details })
  .transform(({ url, ...rest }) => (url === undefined ? null : { url, ...rest }));

const priceRule = { error: `Use an amount from 0 to ${largestPrice} minor units.` };

const pricesInput = z
  .array(
    z.object({
      currency: currencyInput,
      minorUnits: z.bigint().min(0n, priceRule).max(largestPrice, priceRule).optional(),
    }),
  )
  .max(200)
  .check(distinct("currency", "Give one price for each currency."));

const variantPatchInput = z.object({
  options: z.array(z.object({ name: optionalText(), value: text() })).max(10),
  sku: clearableText(),
  prices: pricesInput,
  compareAtPrices: pricesInput,
  weightGrams: wholeNumber(0, 100_000_000).optional(),
  requiresShipping: z.boolean().optional(),
  taxable: z.boolean().optional(),
  image: clearableImageInput.optional(),
});

export const productPatchInput = z.object({
  handle: handleInput,
  sourceKeys: z.array(rawText(600).min(1)).max(10),
  mayBeVariant: z.boolean(),
  title: text().optional(),
  descriptionHtml: rawText(250_000).optional(),
  published: z.boolean().optional(),
  vendor: clearableText(),
  productType: clearableText(),
  tags: z.object({ values: z.array(text()).max(250) }).optional(),
  images: z.object({ values: z.array(imageInput).max(250), append: z.boolean() }).optional(),
  variants: z.array(variantPatchInput).max(mostVariants),
});
