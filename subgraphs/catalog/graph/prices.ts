import { z } from "zod";
import { currencyInput } from "#platform/money/input";
import { type Money, money } from "#platform/money/money";
import { parseRequest } from "#platform/validation/parse";
import type { Loaders } from "./loaders.js";
import type { CartLine, PriceRange } from "./models.js";

const currencyArgument = z.object({ currency: currencyInput });

export function priceIn(prices: Money[], currency: string): Money | undefined {
  const code = codeOf(currency);
  return prices.find((price) => price.currency === code);
}

export function rangeIn(ranges: PriceRange[], currency: string): PriceRange | undefined {
  const code = codeOf(currency);
  return ranges.find(({ min }) => min?.currency === code);
}

export async function priceUnits(loaders: Loaders, { variantId, quantity, currency }: CartLine) {
  const variant = await loaders.variant.load(variantId);
  const price = variant && priceIn(variant.prices, currency);
  return price && money(price.minorUnits * BigInt(quantity), currency);
}

/** This argument never reaches the service, so it is checked here by the same rule. */
function codeOf(currency: string): string {
  return parseRequest(currencyArgument, { currency }).currency;
}
