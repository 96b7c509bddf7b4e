import { Empty } from "../../design/states.js";
import { useRead } from "../api/use-read.js";
import { ChoiceFilter, Filters, useFilter } from "../layout/filters.js";
import { Loaded } from "../layout/loaded.js";
import { Page, Panel } from "../layout/page.js";
import { Table } from "../layout/table.js";
import { SalesByDayDocument } from "../operations.generated.js";
import { formatMoney, moneyOf } from "../text/money.js";
import { formatDay } from "../text/time.js";
import { SalesChart } from "./sales-chart.js";
import { currenciesOf, type Day, seriesOf, sumOf } from "./series.js";

const periods: [string, string][] = [
  ["7", "Last 7 days"],
  ["", "Last 30 days"],
  ["90", "Last 90 days"],
];

export function SalesPage() {
  const [period] = useFilter("days");
  const [wanted] = useFilter("currency");
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  const days = Number(periods.find(([value]) => value === period)?.[0] || 30);
  const reading = useRead(SalesByDayDocument, { days, timeZone });
  const currencies = currenciesOf(reading.value ?? []);
  const currency = currencies.includes(wanted) ? wanted : currencies[0];
  return (
    <Page
      title="Sales"
      summary={`Paid orders with shipping and tax, less refunds, by the day they were placed (${timeZone}).`}
    >
      <Filters>
        <ChoiceFilter name="days" label="Period" choices={periods} />
        {currencies.length > 1 && (
          <ChoiceFilter
            name="currency"
            label="Currency"
            choices={currencies.map((code) => [code, code])}
          />
        )}
      </Filters>
      <Loaded reading={reading} subject="Sales">
        {(days) =>
          currency ? (
            <Report series={seriesOf(days, currency)} currency={currency} />
          ) : (
            <Empty title="No sales in this period" />
          )
        }
      </Loaded>
    </Page>
  );
}

function Report({ series, currency }: { series: Day[]; currency: string }) {
  const format = (amount: bigint) => formatMoney(moneyOf(amount, currency));
  const { total, refunded, orders } = sumOf(series);
  const headlines = {
    "Net sales": format(total),
    Orders: orders.toLocaleString(),
    Refunded: format(refunded),
  };
  return (
    <>
      <div className="panel">
        <dl className="sales-headlines">
          {Object.entries(headlines).map(([name, value]) => (
            <div key={name}>
              <dt className="detail">{name}</dt>
              <dd>{value}</dd>
            </div>
          ))}
        </dl>
        <SalesChart series={series} currency={currency} />
      </div>
      <Panel title="Days with sales">
        <Table
          label="Sales by day"
          rows={series.filter((day) => day.orders > 0).reverse()}
          keyOf={({ date }) => date}
          columns={[
            { heading: "Day", cell: ({ date }) => formatDay(date) },
            { heading: "Orders", kind: "number", cell: (day) => day.orders.toLocaleString() },
            { heading: "Refunded", kind: "number", cell: (day) => format(day.refunded) },
            { heading: "Net sales", kind: "number", cell: (day) => format(day.total) },
          ]}
        />
      </Panel>
    </>
  );
}
