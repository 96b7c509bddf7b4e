import { create } from "@bufbuild/protobuf";
import { describe, expect, it } from "vitest";
import { readSettings } from "#platform/config/settings";
import { money } from "#platform/money/money";
import { OrderSchema, OrderStatus } from "#proto/orders/v1/order_pb";
import { onePointPerUnit, pointsOf } from "./points.js";
import { loyaltySettings } from "./settings.js";

function orderOf(currency: string, totals: bigint[], more = {}) {
  const lines = totals.map((total) => ({ total: money(total, currency) }));
  return create(OrderSchema, { status: OrderStatus.CONFIRMED, confirmedAt: {}, lines, ...more });
}

function ratesOf(list: string) {
  return readSettings(loyaltySettings, { STOA_LOYALTY_POINTS: list }).STOA_LOYALTY_POINTS;
}

describe("an order's worth", () => {
  it.each([
    ["USD", "1", [1999n], 19n],
    ["USD", "1", [60n, 60n], 1n],
    ["USD", "2.5", [1999n], 49n],
    ["USD", "100", [29n], 29n],
    ["USD", "0", [1999n], 0n],
    ["JPY", "0.01", [1099n], 10n],
    ["KWD", "3", [5500n], 16n],
    ["VND", "1", [3_000_000_000n], 3_000_000_000n],
    ["VND", "1000000", [10n ** 18n], 10n ** 12n],
  ])("in %s at %s, for %s, is %s", (currency, rate, totals, points) => {
    const rates = ratesOf(`${currency}=${rate}`);
    expect(pointsOf(orderOf(currency, totals), rates.get(currency))).toBe(points);
  });

  it.each([
    { status: OrderStatus.AWAITING_PAYMENT, confirmedAt: undefined },
    { status: OrderStatus.CANCELLED },
    { status: OrderStatus.FAILED },
  ])("is nothing before it is confirmed or after it is undone (%#)", (state) => {
    expect(pointsOf(orderOf("USD", [1999n], state), onePointPerUnit)).toBe(0n);
  });
});

describe("STOA_LOYALTY_POINTS", () => {
  it("allows spaces and any case", () => {
    expect(Object.fromEntries(ratesOf(" usd = 1 , JPY=0.01"))).toEqual({
      USD: 1_000_000n,
      JPY: 10_000n,
    });
  });

  it.each(["1", "USD", "USD=", "USD=-1", "ZZZ=1", "USD=1,usd=2", "USD=0.0000001", "USD=1000001"])(
    "refuses %s, and says what to set",
    (list) => {
      expect(() => ratesOf(list)).toThrow(/^STOA_LOYALTY_POINTS is not valid. Set it to a list/);
    },
  );
});
