import { digitsOf } from "./currency.js";
import { formatDecimal } from "./decimal.js";

/** Has the shape of stoa.common.v1.Money, so it can go straight into a message. */
export interface Money {
  minorUnits: bigint;
  currency: string;
}

export function money(minorUnits: bigint, currency: string): Money {
  return { minorUnits, currency };
}

/** "19.99", "1000" or "5.000": always the currency's own number of digits. */
export function formatAmount({ minorUnits, currency }: Money): string {
  return formatDecimal(minorUnits, digitsOf(currency));
}

/** "19.99 USD", for messages. */
export function formatMoney(amount: Money): string {
  return `${formatAmount(amount)} ${amount.currency}`;
}

export function sum(amounts: readonly bigint[]): bigint {
  return amounts.reduce((total, amount) => total + amount, 0n);
}

/** Divides amounts that are not negative, and rounds a half up. */
export function divideHalfUp(dividend: bigint, divisor: bigint): bigint {
  return (2n * dividend + divisor) / (2n * divisor);
}

/**
 * Splits an amount in proportion to weights, by largest remainder, so that the parts sum to it.
 * A tie goes to the earlier weight.
 */
export function allocate(amount: bigint, weights: readonly bigint[]): bigint[] {
  const whole = sum(weights);
  if (amount === 0n) {
    return weights.map(() => 0n);
  }
  const shares = weights.map((weight) => ({
    part: (amount * weight) / whole,
    remainder: (amount * weight) % whole,
  }));
  const leftOver = Number(amount - sum(shares.map(({ part }) => part)));
  const byRemainder = shares.toSorted((left, right) => Number(right.remainder - left.remainder));
  const roundedUp = new Set(byRemainder.slice(0, leftOver));
  return shares.map((share) => (roundedUp.has(share) ? share.part + 1n : share.part));
}
