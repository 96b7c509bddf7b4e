import type { SalesByDayQuery } from "../operations.generated.js";
import { minorUnitsOf } from "../text/money.js";

export type SalesDays = NonNullable<SalesByDayQuery["result"]>;

/** Amounts are in minor units of one currency. */
export interface Figures {
  total: bigint;
  refunded: bigint;
  orders: number;
}

export type Day = Figures & { date: string };

/** The currencies that anything sold in, the one with the most orders first. */
export function currenciesOf(days: SalesDays): string[] {
  const orders = new Map<string, number>();
  for (const { total, orderCount } of days.flatMap(({ sales }) => sales)) {
    orders.set(total.currency, (orders.get(total.currency) ?? 0) + orderCount);
  }
  return [...orders].sort(([, first], [, second]) => second - first).map(([currency]) => currency);
}

export function seriesOf(days: SalesDays, currency: string): Day[] {
  return days.map(({ date, sales }) => {
    const found = sales.find(({ total }) => total.currency === currency);
    return found
      ? {
          date,
          total: minorUnitsOf(found.total),
          refunded: minorUnitsOf(found.refunded),
          orders: found.orderCount,
        }
      : { date, total: 0n, refunded: 0n, orders: 0 };
  });
}

export function sumOf(series: Day[]): Figures {
  return series.reduce<Figures>(
    (sum, day) => ({
      total: sum.total + day.total,
      refunded: sum.refunded + day.refunded,
      orders: sum.orders + day.orders,
    }),
    { total: 0n, refunded: 0n, orders: 0 },
  );
}

/** From zero to the highest total or just past it, in at most five steps of 1, 2 or 5 × 10ⁿ. */
export function ticksOf(series: Day[]): bigint[] {
  const highest =
    series.toSorted((first, second) => Number(second.total - first.total))[0]?.total || 1n;
  for (let power = 1n; ; power *= 10n) {
    const step = [power, 2n * power, 5n * power].find((size) => size * 5n >= highest);
    if (step) {
      const steps = Number((highest + step - 1n) / step);
      return Array.from({ length: steps + 1 }, (_tick, index) => step * BigInt(index));
    }
  }
}
