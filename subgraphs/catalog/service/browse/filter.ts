import { z } from "zod";
import { currencyInput, decimalMoneyInput } from "#platform/money/input";
import { rawText, text } from "#platform/validation/text";
import { fold } from "../fold.js";
import { handleKeyInput } from "../inputs.js";
import type { VariantOption } from "../product.js";

export type Filter = z.output<ReturnType<typeof filterInput>>;

// Each option that is selected is counted by a statement of its own.
const mostOptions = 10;

const valuesInput = z.array(text()).max(250).default([]);
const boundInput = decimalMoneyInput();

const optionsInput = z
  .array(z.object({ name: text(), value: text() }))
  .max(250)
  .refine((options) => optionNamesOf(options).length <= mostOptions, {
    error: `Filter by at most ${mostOptions} different options.`,
  })
  .default([]);

/** Gives the search folded, and the price bounds in minor units. */
export function filterInput(shopCurrency: string) {
  return z
    .object({
      search: rawText(255).transform(fold).optional(),
      collection: handleKeyInput.optional(),
      currency: currencyInput.default(shopCurrency),
      published: z.boolean().optional(),
      vendors: valuesInput,
      productTypes: valuesInput,
      tags: valuesInput,
      options: optionsInput,
      minPrice: z.string().optional(),
      maxPrice: z.string().optional(),
      inStock: z.boolean().optional(),
    })
    .transform((filter, context) => {
      const minPrice = readBound(filter, "minPrice", context);
      const maxPrice = readBound(filter, "maxPrice", context);
      if (minPrice !== undefined && maxPrice !== undefined && maxPrice < minPrice) {
        const message = "Use an amount that is not below minPrice.";
        context.addIssue({ code: "custom", path: ["maxPrice"], message });
      }
      return { ...filter, minPrice, maxPrice };
    })
    .prefault({});
}

export function optionNamesOf(options: VariantOption[]): string[] {
  return [...new Set(options.map(({ name }) => name))];
}

/** Neither a name nor a value can hold a line feed. */
export function optionKey({ name, value }: VariantOption): string {
  return `${name}\n${value}`;
}

function readBound(
  filter: { currency: string; minPrice?: string; maxPrice?: string },
  field: "minPrice" | "maxPrice",
  context: z.RefinementCtx,
): bigint | undefined {
  const amount = filter[field];
  if (amount === undefined) {
    return undefined;
  }
  const { data, error } = boundInput.safeParse({ amount, currency: filter.currency });
  for (const { message } of error?.issues ?? []) {
    context.addIssue({ code: "custom", path: [field], message });
  }
  return data?.minorUnits;
}
