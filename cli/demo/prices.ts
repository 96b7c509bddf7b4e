import { digitsOf } from "#platform/money/currency";

export type PriceList = (dollars: number) => { amount: string; currency: string }[];

/** Prices in USD, EUR, JPY and the shop's currency. They are round figures, not conversions. */
export function createPriceList(shopCurrency: string): PriceList {
  const currencies = [...new Set(["USD", "EUR", "JPY", shopCurrency.toUpperCase()])];
  return (dollars) =>
    currencies.map((currency) => ({ amount: String(figureIn(currency, dollars)), currency }));
}

function figureIn(currency: string, dollars: number): number {
  if (currency === "EUR") {
    return Math.ceil((dollars * 9) / 10);
  }
  return digitsOf(currency) === 0 ? dollars * 150 : dollars;
}
