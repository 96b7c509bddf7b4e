import { expect, it } from "vitest";
import { money } from "#platform/money/money";
import { exactStripeAmount } from "./amounts.js";

it.each([
  [1999n, "USD", 1999],
  [1045n, "HUF", 1045],
  [1000n, "JPY", 1000],
  [5000n, "KWD", 5000],
  [3_000_000_000n, "VND", 3_000_000_000],
  [5n, "ISK", 500],
  [5n, "UGX", 500],
  [500n, "MGA", 5],
])("counts %s minor units of %s as %s", (minorUnits, currency, expected) => {
  expect(exactStripeAmount(money(minorUnits, currency))).toBe(expected);
});

it.each([
  [5124n, "KWD"],
  [520n, "MGA"],
  [5000n, "IQD"],
  [2n ** 53n + 1n, "USD"],
])("cannot hold %s minor units of %s", (minorUnits, currency) => {
  expect(exactStripeAmount(money(minorUnits, currency))).toBeUndefined();
});
