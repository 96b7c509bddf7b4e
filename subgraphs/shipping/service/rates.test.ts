import { describe, expect, it } from "vitest";
import { money } from "#platform/money/money";
import { optionsFor } from "./rates.js";

const usd = (cents: number) => money(BigInt(cents), "USD");
const flat = {
  id: "flat",
  name: "Flat",
  active: true,
  countries: [],
  prices: [usd(500)],
  weightRates: [],
  freeAbove: [],
};
const parcel = { destination: { country: "US" }, subtotal: usd(1000), weightGrams: 0n };

function priceOf(method, given = {}) {
  return optionsFor([{ ...flat, ...method }], { ...parcel, ...given })[0]?.price.minorUnits;
}

describe("a method's price", () => {
  const weightRates = [
    { upToGrams: 1000, prices: [usd(100)] },
    { upToGrams: 5000, prices: [usd(300), money(400n, "JPY")] },
  ];

  it.each([
    [0n, 100n],
    [1000n, 100n],
    [1001n, 300n],
    [5000n, 300n],
    [5001n, 500n],
    [2n ** 40n, 500n],
  ])("for %s g is %s", (weightGrams, price) => {
    expect(priceOf({ weightRates }, { weightGrams })).toBe(price);
  });

  it("is zero from the threshold of the parcel's currency", () => {
    const freeAbove = [money(1n, "EUR"), usd(5000)];
    const prices = [4999, 5000].map((cents) => priceOf({ freeAbove }, { subtotal: usd(cents) }));
    expect(prices).toEqual([500n, 0n]);
  });

  it("is missing for a parcel that is too heavy, even one that would be free", () => {
    const method = { weightRates, prices: [], freeAbove: [usd(1)] };
    expect(priceOf(method, { weightGrams: 5000n })).toBe(0n);
    expect(priceOf(method, { weightGrams: 5001n })).toBeUndefined();
  });

  it("is missing where the band that fits lacks the currency", () => {
    const subtotal = money(1000n, "JPY");
    expect(priceOf({ weightRates }, { subtotal, weightGrams: 10n })).toBeUndefined();
    expect(priceOf({ weightRates }, { subtotal, weightGrams: 2000n })).toBe(400n);
  });
});

describe("a method", () => {
  const countries = [
    { country: "US", regions: ["California", "or"] },
    { country: "CA", regions: ["Quebec"] },
    { country: "MX", regions: [] },
  ];

  it.each([
    [{ country: "US", region: "ca" }, true],
    [{ country: "US", region: "Oregon" }, true],
    [{ country: "US", postalCode: "94103" }, true],
    [{ country: "CA", region: "Québec" }, true],
    [{ country: "MX" }, true],
    [{ country: "US", region: "NY" }, false],
    [{ country: "US" }, false],
    [{ country: "ES", region: "CA" }, false],
  ])("with a zone goes to %j: %s", (destination, goes) => {
    expect(priceOf({ zone: { countries } }, { destination })).toBe(goes ? 500n : undefined);
  });

  it("with countries goes only to those", () => {
    expect(priceOf({ countries: ["GB", "US"] })).toBe(500n);
    expect(priceOf({ countries: ["GB"] })).toBeUndefined();
  });

  it("is not offered while inactive", () => {
    expect(priceOf({ active: false })).toBeUndefined();
  });
});
