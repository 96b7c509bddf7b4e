import { Badge } from "../../design/badge.js";
import { mutate } from "../api/client.js";
import { useMay } from "../api/permissions.js";
import { Confirm } from "../form/confirm.js";
import { Unavailable } from "../layout/loaded.js";
import { Panel } from "../layout/page.js";
import { MarkDeliveredDocument, type ParcelFragment } from "../operations.generated.js";
import { formatMoment } from "../text/time.js";
import { nameOf, type Order } from "./order-rules.js";

export function ShipmentsPanel({ order }: { order: Order }) {
  const { shipments } = order;
  if (shipments?.length === 0) {
    return null;
  }
  return (
    <Panel title="Shipments">
      {shipments ? (
        <ul className="plain-list divided">
          {shipments.map((shipment) => (
            <Shipment key={shipment.id} shipment={shipment} order={order} />
          ))}
        </ul>
      ) : (
        <Unavailable subject="Shipments" />
      )}
    </Panel>
  );
}

function Shipment({ shipment, order }: { shipment: ParcelFragment; order: Order }) {
  const may = useMay();
  const { id, carrier, trackingNumber, trackingUrl, shippedAt, deliveredAt } = shipment;
  const tracking = [carrier, trackingNumber].filter(Boolean).join(" ");
  const names = new Map(order.lines.map((line) => [line.id, nameOf(line)]));
  return (
    <li>
      <div className="row spread">
        <span className="row muted small">
          <Badge tone={deliveredAt ? "good" : "info"}>
            {deliveredAt ? "Arrived" : "On its way"}
          </Badge>
          {formatMoment(deliveredAt ?? shippedAt)}
        </span>
        {!deliveredAt && may("ship") && (
          <Confirm
            label="Mark delivered"
            title="Has this shipment arrived?"
            send={() => mutate(MarkDeliveredDocument, { id })}
            done="Delivery recorded"
          >
            The customer is told that it has.
          </Confirm>
        )}
      </div>
      {shipment.lines.map(({ lineId, quantity }) => (
        <p key={lineId}>
          {quantity} × {names.get(lineId)}
        </p>
      ))}
      {(trackingUrl || tracking) && (
        <p className="muted small">
          {trackingUrl ? (
            <a href={trackingUrl} target="_blank" rel="noreferrer">
              {tracking || "Track it"}
            </a>
          ) : (
            tracking
          )}
        </p>
      )}
    </li>
  );
}
