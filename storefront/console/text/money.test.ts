import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { digitsOf, formatMoney, minorUnitsOf, moneyOf, parseAmount } from "./money.js";

describe("money as staff type it", () => {
  it.each([
    ["19.99", "USD", 1999n],
    [".5", "USD", 50n],
    ["8.", "USD", 800n],
    ["1500.00", "JPY", 1500n],
    ["1.005", "KWD", 1005n],
    ["1.005", "IQD", 1005n],
    ["90071992547409.93", "USD", 9_007_199_254_740_993n],
  ])("reads %s %s exactly", (text, currency, minorUnits) => {
    expect(parseAmount(text, digitsOf(currency))).toBe(minorUnits);
  });

  it.each(["", ".", "1.005", "12,50", "1,000", "-1", "1e3", "0x10", "$5"])(
    "refuses %j rather than guess",
    (text) => {
      expect(parseAmount(text, 2)).toBeUndefined();
    },
  );

  it("reads back whatever it writes", () => {
    const amounts = fc.bigInt({ min: 0n, max: 2n ** 63n });
    const property = fc.property(
      amounts,
      fc.constantFrom("USD", "JPY", "KWD"),
      (units, currency) => {
        const money = moneyOf(units, currency);
        expect(parseAmount(money.amount, digitsOf(currency))).toBe(units);
        expect(minorUnitsOf(money)).toBe(units);
      },
    );
    fc.assert(property, { seed: 1 });
  });

  it("shows every digit of an amount that a float cannot hold", () => {
    const shown = formatMoney({ amount: "90071992547409.93", currency: "USD" });
    expect(shown.replace(/\D/g, "")).toBe("9007199254740993");
  });
});
