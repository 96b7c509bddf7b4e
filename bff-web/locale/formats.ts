import { LRUCache } from "lru-cache";
import { digitsOf } from "#platform/money/currency";
import type { Preferences } from "./preferences.js";

const momentStyles = {
  DATE: { dateStyle: "medium" },
  DATE_TIME: { dateStyle: "medium", timeStyle: "short" },
  TIME: { timeStyle: "short" },
} as const;

const numberFormat = cached(Intl.NumberFormat);
const dateFormat = cached(Intl.DateTimeFormat);
const displayNames = cached(Intl.DisplayNames);

export type Formats = ReturnType<typeof createFormats>;

export function createFormats({ locale, timeZone }: Preferences) {
  const dates = (style: keyof typeof momentStyles) =>
    dateFormat(locale, { ...momentStyles[style], timeZone });

  return {
    locale,
    timeZone,
    /** Intl reads decimal text exactly. Its own digits differ from ISO's for some currencies. */
    money({ amount, currency }: { amount: string; currency: string }): string {
      const digits = digitsOf(currency);
      const fraction = { minimumFractionDigits: digits, maximumFractionDigits: digits };
      return numberFormat(locale, { style: "currency", currency, ...fraction }).format(
        exactly(amount),
      );
    },
    count: (count: string) => numberFormat(locale, {}).format(exactly(count)),
    average: (average: number) =>
      numberFormat(locale, { minimumFractionDigits: 1, maximumFractionDigits: 1 }).format(average),
    moment: (iso: string, style: keyof typeof momentStyles) => dates(style).format(new Date(iso)),
    days: (from: string, to: string) => dates("DATE").formatRange(new Date(from), new Date(to)),
    /** Takes 2030-01. It is a Gregorian month in UTC, wherever the reader is. */
    month(month: string): string {
      const options = { year: "numeric", month: "short", calendar: "gregory" } as const;
      return dateFormat(locale, { ...options, timeZone: "UTC" }).format(new Date(month));
    },
    country: (code: string) => displayNames(locale, { type: "region" }).of(code) ?? code,
  };
}

function exactly(text: string): `${number}` {
  if (!isDecimal(text)) {
    throw new TypeError(`Expected a decimal, but got "${text}".`);
  }
  return text;
}

function isDecimal(text: string): text is `${number}` {
  return /^-?\d+(\.\d+)?$/.test(text);
}

/** A formatter is slow to make and holds native memory, so a bounded number are kept. */
function cached<Options, Formatter extends object>(
  Kind: new (locale: string, options: Options) => Formatter,
) {
  const formatters = new LRUCache<string, Formatter>({ max: 200 });
  return (locale: string, options: Options): Formatter => {
    const key = `${locale} ${JSON.stringify(options)}`;
    const formatter = formatters.get(key) ?? new Kind(locale, options);
    formatters.set(key, formatter);
    return formatter;
  };
}
