import { type Money, money } from "#platform/money/money";
import { type Coverage, covers, type Destination } from "./coverage.js";

interface Rates {
  /** For a parcel that is heavier than every weight rate. */
  prices: Money[];
  /** Lightest first. */
  weightRates: { upToGrams: number; prices: Money[] }[];
  freeAbove: Money[];
}

/** Has the shape of stoa.shipping.v1.ShippingMethod. */
export interface Method extends Coverage, Rates {
  id: string;
  name: string;
  minDays?: number;
  maxDays?: number;
  active: boolean;
}

export interface Parcel {
  destination: Destination;
  /** Before discount. */
  subtotal: Money;
  weightGrams: bigint;
}

/** Cheapest first. Methods at one price stay in the order that they came in. */
export function optionsFor(methods: Method[], parcel: Parcel) {
  return methods
    .filter((method) => method.active && covers(method, parcel.destination))
    .flatMap((method) => {
      const { id: methodId, name: methodName, minDays, maxDays } = method;
      const price = priceOf(method, parcel);
      return price ? [{ methodId, methodName, price, minDays, maxDays }] : [];
    })
    .toSorted((left, right) => Number(left.price.minorUnits - right.price.minorUnits));
}

/** Free shipping waives a price. It does not make a method carry a parcel that it has none for. */
function priceOf(rates: Rates, { subtotal, weightGrams }: Parcel): Money | undefined {
  const inCurrency = ({ currency }: Money) => currency === subtotal.currency;
  const band = rates.weightRates.find(({ upToGrams }) => weightGrams <= upToGrams);
  const price = (band ?? rates).prices.find(inCurrency);
  const threshold = rates.freeAbove.find(inCurrency);
  const isFree = threshold !== undefined && subtotal.minorUnits >= threshold.minorUnits;
  return price && isFree ? money(0n, price.currency) : price;
}
