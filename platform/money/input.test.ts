import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { decimalMoneyInput, largestPrice, priceInput, priceListInput } from "./input.js";
import { formatAmount, money } from "./money.js";

function faultsOf(schema, value: unknown) {
  return schema.safeParse(value).error?.issues.map(({ path }) => path);
}

describe("an amount that a person wrote", () => {
  it.each([
    ["19.99", "USD", 1999n],
    [" 19.9 ", " usd ", 1990n],
    ["0", "EUR", 0n],
    ["1000", "JPY", 1000n],
    ["1000.00", "JPY", 1000n],
    ["5.000", "KWD", 5000n],
    ["3000000000", "VND", 3_000_000_000n],
  ])("is exact for %j %j", (amount, currency, minorUnits) => {
    const expected = money(minorUnits, currency.trim().toUpperCase());
    expect(priceInput.parse({ amount, currency })).toEqual(expected);
  });

  it.each([
    ["1.005", "USD", "amount"],
    ["0.5", "JPY", "amount"],
    ["5.0001", "KWD", "amount"],
    ["-0.01", "USD", "amount"],
    ["10000000000.01", "USD", "amount"],
    ["1e2", "USD", "amount"],
    ["1", "ZZZ", "currency"],
    ["1", "", "currency"],
    ["1", "XAU", "currency"],
    ["1", "XXX", "currency"],
    ["1", "XDR", "currency"],
  ])("is refused for %j %j, at its %s", (amount, currency, field) => {
    expect(faultsOf(priceInput, { amount, currency })).toEqual([[field]]);
  });

  it("is accepted as Stoa itself writes it", () => {
    const currencies = fc.constantFrom("USD", "JPY", "KWD", "VND", "CLF");
    const property = fc.property(fc.bigInt(0n, largestPrice), currencies, (count, currency) => {
      const price = money(count, currency);
      expect(priceInput.parse({ amount: formatAmount(price), currency })).toEqual(price);
    });
    fc.assert(property, { seed: 4217, numRuns: 500 });
  });

  it("must fit in 64 bits", () => {
    const yen = (amount: bigint) => ({ amount: String(amount), currency: "JPY" });
    expect(faultsOf(decimalMoneyInput(), yen(2n ** 63n - 1n))).toBeUndefined();
    expect(faultsOf(decimalMoneyInput(), yen(2n ** 63n))).toEqual([["amount"]]);
  });

  it("comes once for each currency in a price list", () => {
    const prices = ["USD", "EUR", "usd"].map((currency) => ({ amount: "1", currency }));
    expect(faultsOf(priceListInput, prices)).toEqual([[2, "currency"]]);
  });
});
