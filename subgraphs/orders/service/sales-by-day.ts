import { sql } from "kysely";
import { z } from "zod";
import { money } from "#platform/money/money";
import { wholeNumber } from "#platform/validation/numbers";
import type { Db } from "./tables.js";

const millisecondsInDay = 86_400_000;

export const salesInput = z.object({
  days: wholeNumber(1, 366).default(30),
  timeZone: z
    .string()
    .refine(isTimeZone, { error: "Use an IANA time zone, such as Europe/London." })
    .default("UTC"),
});

interface Sum {
  currency: string;
  paid: bigint;
  refunded: bigint;
  orders: number;
}

export async function salesByDay(db: Db, { days, timeZone }: z.output<typeof salesInput>) {
  const dateOf = calendarOf(timeZone);
  const firstDay = Date.parse(dateOf(new Date())) - (days - 1) * millisecondsInDay;
  const sumsByDate = new Map<string, Map<string, Sum>>();
  for (let day = 0; day < days; day += 1) {
    const date = new Date(firstDay + day * millisecondsInDay).toISOString().slice(0, 10);
    sumsByDate.set(date, new Map());
  }
  // No time zone is a whole day ahead of UTC.
  for (const row of await sumByQuarterHour(db, new Date(firstDay - millisecondsInDay))) {
    const sums = sumsByDate.get(dateOf(row.start));
    sums?.set(row.currency, add(row, sums.get(row.currency)));
  }
  return [...sumsByDate].map(([date, sums]) => ({ date, sales: [...sums.values()].map(toSales) }));
}

/**
 * Every zone's midnight falls on a quarter hour, so these sums can be put into any zone's days
 * here. PostgreSQL's own list of zones varies with how it was built.
 */
async function sumByQuarterHour(db: Db, since: Date) {
  const { rows } = await sql<Sum & { start: Date }>`
    select
      date_bin('15 minutes', (state ->> 'placedAt')::timestamptz, 'epoch') as start,
      state ->> 'currency' as currency,
      sum((state -> 'totals' ->> 'total')::bigint)::bigint as paid,
      sum(refunded.amount)::bigint as refunded,
      count(*)::integer as orders
    from orders
    cross join lateral (
      select coalesce(sum((refund ->> 'amount')::bigint), 0) as amount
      from jsonb_array_elements(state -> 'refunds') as refund
    ) as refunded
    -- An order changed last when it was placed, or later, and that column has an index.
    where changed_at >= ${since}
      and (state -> 'isPaid')::boolean
      and status != 'CANCELLED'
    group by 1, 2
    order by 2
  `.execute(db);
  return rows;
}

function add(sum: Sum, other?: Sum): Sum {
  return {
    currency: sum.currency,
    paid: sum.paid + (other?.paid ?? 0n),
    refunded: sum.refunded + (other?.refunded ?? 0n),
    orders: sum.orders + (other?.orders ?? 0),
  };
}

function toSales({ currency, paid, refunded, orders }: Sum) {
  return {
    total: money(paid - refunded, currency),
    refunded: money(refunded, currency),
    orderCount: orders,
  };
}

/** Gives the date, such as 2030-01-31, that a moment has in a time zone. */
function calendarOf(timeZone: string): (moment: Date) => string {
  // Swedish writes dates as ISO 8601 does.
  return new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short" }).format;
}

function isTimeZone(name: string): boolean {
  try {
    calendarOf(name);
    return true;
  } catch {
    return false;
  }
}
