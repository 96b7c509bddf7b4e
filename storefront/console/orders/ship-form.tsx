import { useState } from "react";
import { mutate } from "../api/client.js";
import { withIdempotencyKey } from "../api/idempotency.js";
import type { Entries } from "../form/entries.js";
import { Form } from "../form/form.js";
import { Across, Input } from "../form/inputs.js";
import { ShipOrderDocument } from "../operations.generated.js";
import type { Order } from "./order-rules.js";
import { besideUnits, offersOf, readUnits, UnitInputs } from "./units.js";

export function ShipForm(props: { order: Order }) {
  // A retry must send what the first try did, though the order moves on behind the dialog.
  const [order] = useState(props.order);
  const offers = offersOf(order.lines, (line) => line.unshippedQuantity);

  function read(entries: Entries) {
    return {
      orderId: order.id,
      lines: readUnits(entries, offers),
      carrier: entries.optionalText("carrier"),
      trackingNumber: entries.optionalText("trackingNumber"),
      trackingUrl: entries.optionalText("trackingUrl"),
    };
  }

  async function send(input: ReturnType<typeof read>) {
    const intent = `ship ${order.id} with ${offers.map(({ most }) => most)} left`;
    const outcome = await withIdempotencyKey(intent, (idempotencyKey) =>
      mutate(ShipOrderDocument, { input: { ...input, idempotencyKey } }),
    );
    return besideUnits(outcome, input.lines);
  }

  return (
    <Form read={read} send={send} submitLabel="Ship these items" done="Shipment recorded">
      <UnitInputs offers={offers} startsFull />
      <Across>
        <Input name="carrier" label="Carrier" />
        <Input name="trackingNumber" label="Tracking number" />
      </Across>
      <Input
        name="trackingUrl"
        label="Tracking link"
        type="url"
        hint="Leave it blank for UPS, USPS, FedEx and DHL."
      />
    </Form>
  );
}
