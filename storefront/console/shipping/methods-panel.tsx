import { Badge } from "../../design/badge.js";
import { mutate } from "../api/client.js";
import { useMay } from "../api/permissions.js";
import { useRead } from "../api/use-read.js";
import { Confirm } from "../form/confirm.js";
import { Action } from "../layout/action.js";
import { Panel } from "../layout/page.js";
import { PagedTable } from "../layout/paged-table.js";
import { usePaging } from "../layout/pager.js";
import {
  DeleteMethodDocument,
  type MethodFragment,
  ShippingMethodsDocument,
  type ZoneFragment,
} from "../operations.generated.js";
import { formatPrices } from "../text/money.js";
import { MethodForm } from "./method-form.js";

export function MethodsPanel({ zones }: { zones: ZoneFragment[] }) {
  const mayEdit = useMay()("editRates");
  const paging = usePaging();
  const reading = useRead(ShippingMethodsDocument, { after: paging.after });
  return (
    <Panel
      title="Methods"
      actions={
        mayEdit && (
          <Action label="New method" title="New shipping method" variant="primary">
            <MethodForm zones={zones} />
          </Action>
        )
      }
    >
      <PagedTable
        reading={reading}
        paging={paging}
        label="Shipping methods"
        empty="Nothing can ship until there is a method"
        keyOf={({ id }) => id}
        columns={[
          { heading: "Name", cell: ({ name }) => name },
          {
            heading: "Goes to",
            cell: ({ zone, countries }) => zone?.name ?? (countries?.join(", ") || "Everywhere"),
          },
          { heading: "Costs", cell: costOf },
          {
            heading: "Status",
            cell: ({ active }) =>
              active ? <Badge tone="good">Offered</Badge> : <Badge>Off</Badge>,
          },
          mayEdit && {
            heading: "Actions",
            kind: "actions",
            cell: (method) => <MethodActions method={method} zones={zones} />,
          },
        ]}
      />
    </Panel>
  );
}

function MethodActions({ method, zones }: { method: MethodFragment; zones: ZoneFragment[] }) {
  const { id, name } = method;
  return (
    <>
      <Action label="Edit" subject={name} title={`Edit ${name}`} variant="quiet">
        <MethodForm method={method} zones={zones} />
      </Action>
      <Confirm
        label="Delete"
        subject={name}
        title={`Delete ${name}?`}
        variant="quiet"
        isDangerous
        send={() => mutate(DeleteMethodDocument, { id })}
        done="Method deleted"
      >
        Checkout stops offering it. Orders that chose it are not changed.
      </Confirm>
    </>
  );
}

function costOf({ prices, weightRates, freeAbove }: MethodFragment) {
  const steps = (weightRates ?? []).map(
    (rate) => `Up to ${rate.upToGrams.toLocaleString()} g: ${formatPrices(rate.prices)}`,
  );
  const rest = prices?.length
    ? [`${steps.length > 0 ? "Heavier: " : ""}${formatPrices(prices)}`]
    : [];
  return (
    <span className="lines">
      {[...steps, ...rest].join("\n")}
      {freeAbove?.length ? (
        <span className="detail">Free from {formatPrices(freeAbove)}</span>
      ) : null}
    </span>
  );
}
