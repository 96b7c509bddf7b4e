/** Stripe counts in ISO 4217's minor units, except in these currencies. */
const stripeUnitsPerMinorUnit: Record<string, number> = { ISK: 100, UGX: 100, MGA: 0.01 };

/** A Money's `amount` always has its currency's full number of digits. */
export function stripeAmountOf({ amount, currency }: { amount: string; currency: string }): number {
  const minorUnits = Number(amount.replace(".", ""));
  return Math.round(minorUnits * (stripeUnitsPerMinorUnit[currency] ?? 1));
}
