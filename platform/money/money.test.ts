import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { allocate, divideHalfUp, formatMoney, money, sum } from "./money.js";

const seeded = { seed: 4217, numRuns: 500 };
const amounts = fc.oneof(fc.bigInt(0n, 20n), fc.bigInt(0n, 2n ** 63n - 1n));
const weightLists = fc.array(amounts, { maxLength: 12 }).filter((weights) => sum(weights) > 0n);

describe("allocate", () => {
  it.each([
    [100n, [1n, 1n, 1n], [34n, 33n, 33n]],
    [5n, [3n, 7n], [2n, 3n]],
    [10n, [1n, 0n, 2n], [3n, 0n, 7n]],
    [0n, [0n, 0n], [0n, 0n]],
  ])("splits %s by %s", (amount, weights, parts) => {
    expect(allocate(amount, weights)).toEqual(parts);
  });

  it("gives parts that sum to the whole, each within one unit of its exact share", () => {
    const property = fc.property(amounts, weightLists, (amount, weights) => {
      const [parts, whole] = [allocate(amount, weights), sum(weights)];
      expect(sum(parts)).toBe(amount);
      for (const [index, weight] of weights.entries()) {
        const error = parts[index] * whole - amount * weight;
        expect(error).toBeLessThan(whole);
        expect(error).toBeGreaterThan(-whole);
      }
    });
    fc.assert(property, seeded);
  });

  it("rounds up the largest remainders, and the earlier of equal ones", () => {
    const property = fc.property(amounts, weightLists, (amount, weights) => {
      const [parts, whole] = [allocate(amount, weights), sum(weights)];
      const shares = weights.map((weight, index) => ({
        index,
        remainder: (amount * weight) % whole,
        isUp: parts[index] * whole > amount * weight,
      }));
      for (const up of shares.filter(({ isUp }) => isUp)) {
        for (const down of shares.filter(({ isUp }) => !isUp)) {
          const margin = up.index < down.index ? 0n : 1n;
          expect(up.remainder).toBeGreaterThanOrEqual(down.remainder + margin);
        }
      }
    });
    fc.assert(property, seeded);
  });
});

describe("divideHalfUp", () => {
  it("rounds a half up, whether that gives an odd or an even number", () => {
    expect([4n, 5n, 14n, 15n, 25n].map((tenths) => divideHalfUp(tenths, 10n))).toEqual([
      0n,
      1n,
      1n,
      2n,
      3n,
    ]);
  });

  it("adds one to the quotient exactly when the remainder is half or more", () => {
    const divisors = amounts.filter((divisor) => divisor > 0n);
    const property = fc.property(amounts, divisors, (dividend, divisor) => {
      const carry = 2n * (dividend % divisor) >= divisor ? 1n : 0n;
      expect(divideHalfUp(dividend, divisor)).toBe(dividend / divisor + carry);
    });
    fc.assert(property, seeded);
  });
});

describe("formatMoney", () => {
  it.each([
    [1999n, "USD", "19.99 USD"],
    [5n, "USD", "0.05 USD"],
    [-5n, "USD", "-0.05 USD"],
    [1000n, "JPY", "1000 JPY"],
    [5000n, "KWD", "5.000 KWD"],
    [3_000_000_000n, "VND", "3000000000 VND"],
    [2n ** 63n - 1n, "EUR", "92233720368547758.07 EUR"],
  ])("writes %s %s as %s", (minorUnits, currency, text) => {
    expect(formatMoney(money(minorUnits, currency))).toBe(text);
  });
});
