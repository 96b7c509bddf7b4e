import { formatMoney, moneyOf } from "../text/money.js";
import { formatDay } from "../text/time.js";
import { counted } from "../text/words.js";
import { type Day, ticksOf } from "./series.js";

const mostDateLabels = 4;

/** Drawn in percentages, so that it fills any width while its text keeps its size. */
export function SalesChart({ series, currency }: { series: Day[]; currency: string }) {
  const ticks = ticksOf(series);
  const top = ticks.at(-1) ?? 1n;
  const heightOf = (amount: bigint) => Number((amount * 10_000n) / top) / 100;
  const slot = 100 / series.length;
  const labelEvery = Math.ceil(series.length / mostDateLabels);
  const rounded = new Intl.NumberFormat(undefined, {
    style: "currency",
    currency,
    notation: "compact",
    maximumSignificantDigits: 3,
  });

  return (
    <div className="sales-chart">
      <svg
        role="img"
        aria-label={`Net sales by day in ${currency}. The table below has the figures.`}
      >
        {ticks.map((tick) => {
          const y = `${100 - heightOf(tick)}%`;
          return (
            <g key={tick}>
              <line x1="0" x2="100%" y1={y} y2={y} />
              <text x="-8" y={y} dy="0.35em" textAnchor="end">
                {rounded.format(Number(moneyOf(tick, currency).amount))}
              </text>
            </g>
          );
        })}
        {series.map(({ date, total, orders }, index) => (
          <g key={date}>
            <rect
              x={`${(index + 0.15) * slot}%`}
              width={`${0.7 * slot}%`}
              y={`${100 - heightOf(total)}%`}
              height={`${heightOf(total)}%`}
              rx="2"
            >
              <title>{`${formatDay(date)}: ${formatMoney(moneyOf(total, currency))}, ${counted(orders, "order")}`}</title>
            </rect>
            {(series.length - 1 - index) % labelEvery === 0 && (
              <text x={`${(index + 0.5) * slot}%`} y="100%" dy="1.6em" textAnchor="middle">
                {formatDay(date)}
              </text>
            )}
          </g>
        ))}
      </svg>
    </div>
  );
}
