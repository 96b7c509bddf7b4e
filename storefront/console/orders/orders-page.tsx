import { Link } from "wouter";
import { Badge } from "../../design/badge.js";
import { hasCode } from "../api/failures.js";
import { useLive } from "../api/use-live.js";
import { useRead } from "../api/use-read.js";
import { ChoiceFilter, Filters, SearchFilter, useFilter } from "../layout/filters.js";
import { Page } from "../layout/page.js";
import { PagedTable } from "../layout/paged-table.js";
import { usePaging } from "../layout/pager.js";
import type { Column } from "../layout/table.js";
import {
  type OrderFilter,
  type OrderRowFragment,
  OrdersChangedDocument,
  OrdersDocument,
} from "../operations.generated.js";
import { formatMoney } from "../text/money.js";
import { formatMoment } from "../text/time.js";
import { inWords } from "../text/words.js";
import { LiveMark, StatusBadge, statuses } from "./status.js";

const choices: [string, string][] = [
  ["", "All orders"],
  ...statuses.map(([status]): [string, string] => [status, inWords(status)]),
  ["held", "Held for an address"],
  ["stuck", "Stuck"],
];

const columns: Column<OrderRowFragment>[] = [
  { heading: "Order", cell: ({ id, number }) => <Link href={`/orders/${id}`}>#{number}</Link> },
  { heading: "Placed", cell: ({ placedAt }) => formatMoment(placedAt) },
  {
    heading: "Customer",
    cell: ({ shippingAddress, email }) => (
      <span>
        {shippingAddress?.name}
        <span className="detail">{email ?? "Erased"}</span>
      </span>
    ),
  },
  {
    heading: "Status",
    cell: ({ status, addressHold, stuckSteps }) => (
      <>
        <StatusBadge status={status} />
        {addressHold && <Badge tone="warning">Held</Badge>}
        {Boolean(stuckSteps?.length) && <Badge tone="danger">Stuck</Badge>}
      </>
    ),
  },
  { heading: "Total", kind: "number", cell: ({ totals }) => formatMoney(totals.total) },
];

export function OrdersPage() {
  const [search] = useFilter("search");
  const [show] = useFilter("show");
  const paging = usePaging();
  const reading = useRead(OrdersDocument, { after: paging.after, filter: filterOf(search, show) });
  // The server alone knows which orders a filter matches, so an event only prompts a fresh read.
  const isLive = useLive(OrdersChangedDocument, {}, reading.refresh);
  const isBadSearch = search !== "" && hasCode(reading.error, "BAD_USER_INPUT");

  return (
    <Page title="Orders" actions={<LiveMark isLive={isLive} />}>
      <Filters>
        <SearchFilter
          label="Order number or email"
          error={isBadSearch ? "Use an order's number, or a whole email address." : undefined}
        />
        <ChoiceFilter name="show" label="Show" choices={choices} />
      </Filters>
      {!isBadSearch && (
        <PagedTable
          reading={reading}
          paging={paging}
          label="Orders"
          empty={search || show ? "No orders match" : "Orders appear here as they arrive"}
          keyOf={({ id }) => id}
          columns={columns}
        />
      )}
    </Page>
  );
}

function filterOf(search: string, show: string): OrderFilter {
  const number = /^#?(\d+)$/.exec(search)?.[1];
  return {
    number,
    email: search && !number ? search : undefined,
    status: statuses.find(([status]) => status === show)?.[0],
    addressHeld: show === "held" || undefined,
    stuck: show === "stuck" || undefined,
  };
}
