import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { type Commerce, commerce } from "#test/commerce";
import { type Shop, startShop } from "#test/shop";

const query = `query ($days: Int, $timeZone: String) {
  salesByDay(days: $days, timeZone: $timeZone) {
    date
    sales { total { amount currency } refunded { amount } orderCount }
  }
}`;

let shop: Shop;
let trade: Commerce;
let dates: string[];

/** The date in UTC of some days ago. */
const daysAgo = (days: number) =>
  new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);

function backdate({ id }, placedAt: string) {
  const text = "update orders set state = jsonb_set(state, '{placedAt}', $2) where id = $1";
  return shop.sql("orders", text, [id, JSON.stringify(placedAt)]);
}

async function daysWithSales(variables: object) {
  const days = await shop.field(query, variables, shop.staffToken);
  return days.filter(({ sales }) => sales.length > 0);
}

const sales = (amount: string, currency: string, refunded: string, orderCount: number) => ({
  total: { amount, currency },
  refunded: { amount: refunded },
  orderCount,
});

beforeAll(async () => {
  shop = await startShop();
  trade = commerce(shop);
  dates = [daysAgo(5), daysAgo(4)];
  await trade.openForBusiness();
  const item = await trade.variant();
  const inYen = await trade.variant({ price: "1200", currency: "JPY" });
  const early = await trade.buy([[item, 3]]);
  const late = await trade.buy([[item, 1]]);
  const yen = await trade.buy([[inYen, 1]], { currency: "JPY" });
  await trade.refund(early.id, { lines: [{ lineId: early.lines[0].id, quantity: 1 }] });
  await trade.cancel((await trade.buy([[item, 1]])).id);
  await trade.checkout(await trade.cart([[item, 1]]), { pay: "decline" });
  await trade.checkout(await trade.cart([[item, 1]]), { pay: "challenge" });
  await vi.waitUntil(
    async () => (await shop.sql("orders", "select from sagas")).length <= 1,
    60_000,
  );
  await backdate(early, `${dates[0]}T18:14:59.999Z`);
  await backdate(late, `${dates[0]}T18:15:00.000Z`);
  await backdate(yen, `${dates[0]}T09:00:00.000Z`);
});

afterAll(() => shop?.dispose());

describe("salesByDay", () => {
  it("sums paid orders in each currency, less refunds, without cancelled or unpaid ones", async () => {
    expect(await daysWithSales({})).toEqual([
      { date: dates[0], sales: [sales("1200", "JPY", "0", 1), sales("40.00", "USD", "10.00", 2)] },
    ]);
  });

  it("parts the days at the time zone's midnight", async () => {
    expect(await daysWithSales({ timeZone: "Asia/Kathmandu" })).toEqual([
      { date: dates[0], sales: [sales("1200", "JPY", "0", 1), sales("25.00", "USD", "10.00", 1)] },
      { date: dates[1], sales: [sales("15.00", "USD", "0.00", 1)] },
    ]);
  });

  it("gives every day that was asked for, and no order from before them", async () => {
    expect(await shop.field(query, { days: 3 }, shop.staffToken)).toEqual(
      [2, 1, 0].map((days) => ({ date: daysAgo(days), sales: [] })),
    );
  });

  it.each([
    [{ days: 0 }, "days"],
    [{ days: 367 }, "days"],
    [{ timeZone: "Mars/Olympus" }, "timeZone"],
  ])("refuses %j by name", async (variables, name) => {
    await expect(daysWithSales(variables)).rejects.toThrow(`${name}: Use`);
  });
});
