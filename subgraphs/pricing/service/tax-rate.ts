import { type Percent, percentOf, percentWithin } from "./percent.js";

/** The `regionKey` of a country's own rate. It sorts before every region's. */
export const wholeCountry = "";

export interface TaxPlace {
  country: string;
  regionKey: string;
}

export interface TaxRule {
  percent: Percent;
  includedInPrice: boolean;
  appliesToShipping: boolean;
}

export interface TaxRate extends TaxPlace, TaxRule {
  region: string | null;
  name: string | null;
}

export const noTax: TaxRule = { percent: 0n, includedInPrice: false, appliesToShipping: false };

export function taxOn(amount: bigint, { percent, includedInPrice }: TaxRule): bigint {
  return includedInPrice ? percentWithin(amount, percent) : percentOf(amount, percent);
}
