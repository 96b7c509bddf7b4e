import currencyCodes from "currency-codes";

// ISO 4217 also lists metals and units of account, which have no minor unit and buy nothing.
const unitsOfAccount = new Set(["XDR", "XSU", "XUA"]);

const digitsByCurrency = new Map(
  currencyCodes.data
    .filter(({ code, countries }) => !unitsOfAccount.has(code) && !countries[0]?.startsWith("Zz"))
    .map(({ code, digits }) => [code, digits]),
);
// The Caribbean guilder is newer than the package's list.
digitsByCurrency.set("XCG", 2);

export function isCurrency(code: string): boolean {
  return digitsByCurrency.has(code);
}

/** Digits after the decimal point: 2 for USD, 0 for JPY, 3 for KWD. */
export function digitsOf(currency: string): number {
  const digits = digitsByCurrency.get(currency);
  if (digits === undefined) {
    throw new RangeError(`Expected an ISO 4217 currency, but got "${currency}".`);
  }
  return digits;
}
