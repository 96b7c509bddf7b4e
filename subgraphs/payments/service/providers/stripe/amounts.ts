import { digitsOf } from "#platform/money/currency";
import { formatMoney, type Money } from "#platform/money/money";

// From https://docs.stripe.com/currencies. Stripe counts hundredths unless it says otherwise.
const zeroDecimal = new Set(
  "BIF CLP DJF GNF JPY KMF KRW MGA PYG RWF VND VUV XAF XOF XPF".split(" "),
);
/** Counted in thousandths, of which the last digit has to be 0. */
const threeDecimal = new Set(["BHD", "JOD", "KWD", "OMR", "TND"]);
/** Whole units in ISO 4217, but still counted in hundredths. */
const formerlyTwoDecimal = new Set(["ISK", "UGX"]);

/** The amount in Stripe's units, or undefined if those cannot hold it exactly. */
export function exactStripeAmount({ minorUnits, currency }: Money): number | undefined {
  const digits = stripeDigitsOf(currency);
  if (digits === undefined) {
    return undefined;
  }
  const scaled = minorUnits * 10n ** BigInt(digits);
  const divisor = 10n ** BigInt(digitsOf(currency));
  const step = threeDecimal.has(currency) ? 10n : 1n;
  const amount = Number(scaled / divisor);
  return scaled % (divisor * step) === 0n && Number.isSafeInteger(amount) ? amount : undefined;
}

export function toStripeAmount(amount: Money): number {
  const exact = exactStripeAmount(amount);
  if (exact === undefined) {
    throw new RangeError(`Expected an amount that Stripe takes, but got ${formatMoney(amount)}.`);
  }
  return exact;
}

/** Undefined where ISO 4217 has no hundredths and Stripe gives no rule: a guess could be far out. */
function stripeDigitsOf(currency: string): number | undefined {
  if (zeroDecimal.has(currency)) {
    return 0;
  }
  if (threeDecimal.has(currency)) {
    return 3;
  }
  return digitsOf(currency) === 2 || formerlyTwoDecimal.has(currency) ? 2 : undefined;
}
