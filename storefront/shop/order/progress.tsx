import type { OrderFragment } from "../operations.generated.js";
import { Section, Unavailable } from "../parts/section.js";

type Shipment = NonNullable<OrderFragment["shipments"]>[number];

export function Timeline({
  entries,
  isLive,
}: {
  entries: OrderFragment["timeline"];
  isLive: boolean;
}) {
  const connection = (
    <span className="connection muted small" data-live={isLive}>
      {isLive ? "Live" : "Connecting"}
    </span>
  );
  return (
    <Section title="Timeline" aside={connection}>
      {entries ? (
        <ol className="plain-list timeline" aria-live="polite">
          {entries.map(({ id, message, at }) => (
            <li key={id}>
              <p>{message}</p>
              <time className="muted small" dateTime={at.iso}>
                {at.formatted}
              </time>
            </li>
          ))}
        </ol>
      ) : (
        <Unavailable what="the timeline" />
      )}
    </Section>
  );
}

export function Shipments({ shipments }: Pick<OrderFragment, "shipments">) {
  return shipments?.length === 0 ? null : (
    <Section title="Parcels">
      {shipments?.map((shipment) => <Parcel key={shipment.id} shipment={shipment} />) ?? (
        <Unavailable what="tracking" />
      )}
    </Section>
  );
}

function Parcel({ shipment }: { shipment: Shipment }) {
  const { carrier, trackingNumber, trackingUrl, shippedAt, deliveredAt, formattedEstimate } =
    shipment;
  const expected = formattedEstimate ? `Expected ${formattedEstimate}` : "On its way";
  return (
    <div className="card row spread">
      <div>
        <h3>{deliveredAt ? `Delivered ${deliveredAt.formatted}` : expected}</h3>
        <p className="muted small">
          {[`Sent ${shippedAt.formatted}`, carrier, trackingNumber].filter(Boolean).join(" · ")}
        </p>
      </div>
      {trackingUrl && (
        <a className="button" data-size="small" href={trackingUrl} rel="noreferrer">
          Track parcel
        </a>
      )}
    </div>
  );
}
