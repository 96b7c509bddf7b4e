/**
 * Reads "19.99" as a count of 10^-digits, or gives undefined if it is not a plain decimal or
 * would need rounding. Zeros past the last digit are harmless: "5.000" is 500 cents.
 */
export function parseDecimal(text: string, digits: number): bigint | undefined {
  const [, sign, whole, fraction = ""] = /^(-?)(\d{1,30})(?:\.(\d{1,30}))?$/.exec(text) ?? [];
  if (whole === undefined || /[1-9]/.test(fraction.slice(digits))) {
    return undefined;
  }
  return BigInt(`${sign}${whole}${fraction.slice(0, digits).padEnd(digits, "0")}`);
}

/** Writes a count of 10^-digits with exactly that many digits after the point. */
export function formatDecimal(count: bigint, digits: number): string {
  const sign = count < 0n ? "-" : "";
  const figures = (count < 0n ? -count : count).toString().padStart(digits + 1, "0");
  if (digits === 0) {
    return `${sign}${figures}`;
  }
  return `${sign}${figures.slice(0, -digits)}.${figures.slice(-digits)}`;
}
