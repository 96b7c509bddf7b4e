import { z } from "zod";
import { isCurrency } from "#platform/money/currency";
import { parseDecimal } from "#platform/money/decimal";
import { onePointPerUnit, type Rate, rateDigits } from "./points.js";

const largestRate = 1_000_000n * onePointPerUnit;

const expected =
  "a list such as USD=1,JPY=0.01, with each currency once and rates from 0 to 1000000 " +
  `of at most ${rateDigits} decimals`;

export const loyaltySettings = z.object({
  STOA_LOYALTY_POINTS: z
    .string()
    .transform((list, context) => {
      const rates = parseRates(list);
      if (!rates) {
        context.addIssue({ code: "custom", message: expected });
      }
      return rates;
    })
    .optional()
    .describe(
      "Points for each unit spent, such as USD=1,JPY=0.01. A currency that is not listed earns " +
        "none. When unset, each unit of the shop's currency earns 1.",
    ),
});

function parseRates(list: string): Map<string, Rate> | undefined {
  const rates = new Map<string, Rate>();
  for (const item of list.toUpperCase().split(",")) {
    const [, currency = "", figure = ""] = /^\s*(\w+)\s*=\s*([\d.]+)\s*$/.exec(item) ?? [];
    const rate = parseDecimal(figure, rateDigits);
    if (!isCurrency(currency) || rates.has(currency) || rate === undefined || rate > largestRate) {
      return undefined;
    }
    rates.set(currency, rate);
  }
  return rates;
}
