import { z } from "zod";
import { distinct } from "../validation/lists.js";
import { digitsOf, isCurrency } from "./currency.js";
import { formatDecimal, parseDecimal } from "./decimal.js";
import { type Money, money } from "./money.js";

/** The largest price. A full cart at this price, taxed at 100%, still fits in 64 bits. */
export const largestPrice = 1_000_000_000_000n;

export const currencyInput = z
  .string()
  .trim()
  .toUpperCase()
  .refine(isCurrency, { error: "Use an ISO 4217 currency code, such as USD.", abort: true });

/** A stoa.common.v1.Money that another service worked out. */
export const exactMoneyInput = z.object({
  minorUnits: z.bigint().nonnegative(),
  currency: currencyInput,
});

/** A stoa.common.v1.DecimalMoney from zero to `largest` minor units. It is never rounded. */
export function decimalMoneyInput(largest = 2n ** 63n - 1n) {
  return z
    .object({ amount: z.string().trim(), currency: currencyInput })
    .transform(({ amount, currency }, context): Money => {
      const digits = digitsOf(currency);
      const minorUnits = parseDecimal(amount, digits);
      if (minorUnits !== undefined && minorUnits >= 0n && minorUnits <= largest) {
        return money(minorUnits, currency);
      }
      const message =
        minorUnits === undefined
          ? `Write a plain number with at most ${digits} decimals for ${currency}.`
          : `Use an amount from 0 to ${formatDecimal(largest, digits)}.`;
      context.addIssue({ code: "custom", path: ["amount"], message });
      return z.NEVER;
    });
}

export const priceInput = decimalMoneyInput(largestPrice);

/** At most one price in each currency. */
export const priceListInput = z
  .array(priceInput)
  .max(200)
  .check(distinct("currency", "Give one price for each currency."));
