import currencyCodes from "currency-codes";

export interface Money {
  amount: string;
  currency: string;
}

/** By ISO 4217, as on the server. `Intl` follows custom, which differs for some currencies. */
export function digitsOf(currency: string): number | undefined {
  // The Caribbean guilder is newer than the package's list.
  return currency === "XCG" ? 2 : currencyCodes.code(currency)?.digits;
}

/** Reads what staff typed. Undefined if it is not a plain decimal, or would need rounding. */
export function parseAmount(text: string, digits: number): bigint | undefined {
  const [, whole, fraction = ""] = /^(?=\.?\d)(\d*)(?:\.(\d*))?$/.exec(text) ?? [];
  if (whole === undefined || /[1-9]/.test(fraction.slice(digits))) {
    return undefined;
  }
  return BigInt(whole + fraction.slice(0, digits).padEnd(digits, "0"));
}

/** The server writes every one of a currency's digits, so the point can simply go. */
export function minorUnitsOf({ amount }: Money): bigint {
  return BigInt(amount.replace(".", ""));
}

export function moneyOf(minorUnits: bigint, currency: string): Money {
  const digits = digitsOf(currency) ?? 0;
  const figures = minorUnits.toString().padStart(digits + 1, "0");
  const amount = digits === 0 ? figures : `${figures.slice(0, -digits)}.${figures.slice(-digits)}`;
  return { amount, currency };
}

/** `Intl` formats a decimal string exactly, with no float in between. */
export function formatMoney({ amount, currency }: Money): string {
  const digits = amount.split(".")[1]?.length ?? 0;
  const format = new Intl.NumberFormat(undefined, {
    style: "currency",
    currency,
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
  });
  return isDecimal(amount) ? format.format(amount) : `${amount} ${currency}`;
}

export function formatPrices(prices: Money[]): string {
  return prices.map(formatMoney).join(" · ");
}

function isDecimal(text: string): text is `${number}` {
  return /^-?\d+(\.\d+)?$/.test(text);
}
