import { digitsOf, isCurrency } from "#platform/money/currency";
import { formatDecimal, parseDecimal } from "#platform/money/decimal";
import { largestPrice } from "#platform/money/input";
import type { Cell } from "../file/row.js";
import type { Findings } from "../findings.js";
import { isSignOf, splitSign } from "./currency-signs.js";
import { unguardCode, unguardText } from "./formula-guard.js";
import { type DecimalMark, readNumber } from "./numbers.js";

export type Values = ReturnType<typeof createValues>;

const largestQuantity = 1_000_000_000n;
const largestGrams = 100_000_000;

export const yesOrNo = { true: true, false: false, yes: true, no: false, 1: true, 0: false };

/** Each reader gives undefined for an absent or blank cell, and for a bad one, which it reports. */
export function createValues(options: {
  findings: Findings;
  decimal?: DecimalMark;
  isSemicolonSeparated: boolean;
}) {
  const { findings, isSemicolonSeparated } = options;

  function decimalOf(cell: Cell, text: string, digits: number): string | undefined {
    const reading = readNumber(text, {
      decimal: cell.isNumber ? "point" : options.decimal,
      hasThreeDecimals: digits >= 3 && !isSemicolonSeparated,
    });
    return "problem" in reading ? findings.error(cell, reading.problem) : reading.decimal;
  }

  return {
    /** Blank stays blank, since it clears. */
    text: (cell?: Cell) => cell && unguardText(cell.value),

    code(cell?: Cell): string | undefined {
      if (cell && /^\d[.,]\d+E\+\d+$/.test(cell.value)) {
        findings.warn(cell, "SKUs that a spreadsheet has rounded, such as 3.65E+11, kept as given");
      }
      return cell && unguardCode(cell.value);
    },

    keyword<Value>(cell: Cell | undefined, meanings: Record<string, Value>): Value | undefined {
      if (!cell?.value) {
        return undefined;
      }
      const text = plain(cell).toLowerCase().replace(/\.$/, "");
      // Some tools write the 1 of a switch as 1.0 or 1E+00.
      const word = /^-?\d/.test(text) ? String(Number(text)) : text;
      return Object.hasOwn(meanings, word)
        ? meanings[word]
        : findings.error(cell, `Use one of: ${Object.keys(meanings).join(", ")}.`);
    },

    whole(cell?: Cell): number | undefined {
      const decimal = cell?.value ? decimalOf(cell, plain(cell), 0) : undefined;
      if (!cell || decimal === undefined) {
        return undefined;
      }
      const count = parseDecimal(decimal, 0);
      return count === undefined || count > largestQuantity || count < -largestQuantity
        ? findings.error(cell, `Use a whole number, of at most ${largestQuantity}.`)
        : Number(count);
    },

    /** Rounded to the gram. */
    grams(cell: Cell | undefined, unit = { name: "g", grams: 1 }): number | undefined {
      if (!cell?.value) {
        return undefined;
      }
      const text = plain(cell).replace(new RegExp(`(?<=\\d) ?${unit.name}s?$`, "i"), "");
      const decimal = decimalOf(cell, text, 3);
      if (decimal === undefined) {
        return undefined;
      }
      const grams = Math.round(Number(decimal) * unit.grams);
      return grams >= 0 && grams <= largestGrams
        ? Math.abs(grams)
        : findings.error(cell, `Use a weight from 0 to ${largestGrams} grams.`);
    },

    /** In minor units, and never rounded. */
    price(cell: Cell | undefined, currency: string): bigint | undefined {
      if (!cell?.value) {
        return undefined;
      }
      const { amount, signs } = splitSign(plain(cell));
      const foreign = signs.find((sign) => !isSignOf(currency, sign));
      if (foreign !== undefined) {
        return findings.error(cell, foreignSign(foreign, currency));
      }
      const digits = digitsOf(currency);
      const decimal = decimalOf(cell, amount, digits);
      if (decimal === undefined) {
        return undefined;
      }
      const minorUnits = parseDecimal(decimal, digits);
      if (minorUnits === undefined && decimal.includes(".")) {
        const advice = "If the file is in another currency, name it with --currency.";
        return findings.error(cell, `${currency} has ${digits} decimals. ${advice}`);
      }
      return minorUnits !== undefined && minorUnits >= 0n && minorUnits <= largestPrice
        ? minorUnits
        : findings.error(cell, `Use a price from 0 to ${formatDecimal(largestPrice, digits)}.`);
    },

    currency(cell?: Cell): string | undefined {
      if (!cell?.value) {
        return undefined;
      }
      const code = plain(cell).toUpperCase();
      return isCurrency(code) ? code : findings.error(cell, "Use a currency code, such as USD.");
    },
  };
}

/** Without a guarding apostrophe, and with full-width forms and no-break spaces made ordinary. */
function plain({ value }: Cell): string {
  return unguardCode(value).normalize("NFKC");
}

function foreignSign(sign: string, currency: string): string {
  const isMoney = /\p{Sc}/u.test(sign) || isCurrency(sign) || /^(kr|zł|kč|fr|円|元)/i.test(sign);
  return isMoney
    ? `Prices are being read as ${currency}. Name the file's currency with --currency.`
    : "This is not a number.";
}
