import { z } from "zod";
import { formatDecimal, parseDecimal } from "#platform/money/decimal";
import { divideHalfUp } from "#platform/money/money";

/** In parts per million, which is exact to four decimals: 8.875% is 88750. */
export type Percent = bigint;

const digits = 4;
const hundredPercent: Percent = 1_000_000n;

export function percentOf(amount: bigint, percent: Percent): bigint {
  return divideHalfUp(amount * percent, hundredPercent);
}

/** The part of an amount that came from adding a percentage: 21 of 121, at 21%. */
export function percentWithin(amount: bigint, percent: Percent): bigint {
  return divideHalfUp(amount * percent, hundredPercent + percent);
}

/** "21" or "8.875": no trailing zeros. */
export function formatPercent(percent: Percent): string {
  return formatDecimal(percent, digits).replace(/\.?0+$/, "");
}

/** A decimal from 0 to 100. It is never rounded. */
export const percentInput = z
  .string()
  .trim()
  .transform((text, context): Percent => {
    const percent = parseDecimal(text, digits);
    if (percent !== undefined && percent >= 0n && percent <= hundredPercent) {
      return percent;
    }
    const message = `Write a plain number from 0 to 100, with at most ${digits} decimals.`;
    context.addIssue({ code: "custom", message });
    return z.NEVER;
  });
