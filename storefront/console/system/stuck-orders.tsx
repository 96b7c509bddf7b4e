import { Link } from "wouter";
import { mutate } from "../api/client.js";
import { useRead } from "../api/use-read.js";
import { Confirm } from "../form/confirm.js";
import { Loaded, Unavailable } from "../layout/loaded.js";
import { Panel } from "../layout/page.js";
import { Table } from "../layout/table.js";
import {
  RetryOrderDocument,
  StuckOrdersDocument,
  type StuckOrdersQuery,
} from "../operations.generated.js";
import { formatMoment } from "../text/time.js";
import { usePolling } from "./use-polling.js";

type Orders = NonNullable<StuckOrdersQuery["result"]>;

/** Read apart from the map, which must not wait for orders. */
export function StuckOrders() {
  const reading = useRead(StuckOrdersDocument, {});
  usePolling(reading);
  return (
    <Panel title="Stuck sagas">
      {reading.error ? (
        <Unavailable subject="Stuck sagas" />
      ) : (
        <Loaded reading={reading} subject="Stuck sagas">
          {(orders) => <StepTable orders={orders} />}
        </Loaded>
      )}
    </Panel>
  );
}

function StepTable({ orders: { nodes, pageInfo } }: { orders: Orders }) {
  const steps = nodes.flatMap(({ id, number, stuckSteps }) =>
    (stuckSteps ?? []).map((step, index) => ({ ...step, id, number, key: `${id} ${index}` })),
  );
  if (steps.length === 0) {
    return <p className="muted">No order has a step that keeps failing.</p>;
  }
  return (
    <>
      <Table
        label="Stuck sagas"
        rows={steps}
        keyOf={({ key }) => key}
        columns={[
          {
            heading: "Order",
            cell: ({ id, number }) => <Link href={`/orders/${id}`}>#{number}</Link>,
          },
          { heading: "Step", cell: ({ step }) => step },
          { heading: "Last error", cell: ({ lastError }) => lastError },
          { heading: "Since", cell: ({ failingSince }) => formatMoment(failingSince) },
          {
            heading: "Tries",
            kind: "number",
            cell: ({ attemptCount }) => attemptCount.toLocaleString(),
          },
          {
            heading: "Actions",
            kind: "actions",
            cell: ({ id, number }) => (
              <Confirm
                label="Retry"
                subject={`order #${number}`}
                title={`Retry order #${number} now?`}
                variant="quiet"
                send={() => mutate(RetryOrderDocument, { id })}
                done="Order tried again"
              >
                Its failing steps are tried again in any case. This spares them the wait.
              </Confirm>
            ),
          },
        ]}
      />
      {pageInfo.hasNextPage && <p className="muted">These are the first {nodes.length} orders.</p>}
    </>
  );
}
