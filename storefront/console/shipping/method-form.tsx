import { useState } from "react";
import { mutate } from "../api/client.js";
import { createOnce } from "../api/idempotency.js";
import type { Entries } from "../form/entries.js";
import { Form } from "../form/form.js";
import { Across, Checkbox, Input, Select } from "../form/inputs.js";
import { PriceRows } from "../form/money-inputs.js";
import { Rows } from "../form/rows.js";
import {
  CreateMethodDocument,
  type MethodFragment,
  type ShippingMethodInput,
  UpdateMethodDocument,
  type ZoneFragment,
} from "../operations.generated.js";

interface MethodProps {
  method?: MethodFragment;
  zones: ZoneFragment[];
}

export function MethodForm({ method, zones }: MethodProps) {
  const send = (input: ShippingMethodInput) =>
    method
      ? mutate(UpdateMethodDocument, { id: method.id, input })
      : createOnce(CreateMethodDocument, input);
  return (
    <Form read={readMethod} send={send} submitLabel="Save method" done="Method saved">
      <Input name="name" label="Name" initial={method?.name} />
      <Destination method={method} zones={zones} />
      <Across>
        <Input name="minDays" label="Fewest days" inputMode="numeric" initial={method?.minDays} />
        <Input name="maxDays" label="Most days" inputMode="numeric" initial={method?.maxDays} />
      </Across>
      <PriceRows
        name="prices"
        legend="Prices"
        hint="For any parcel that no weight rate covers."
        initial={method?.prices ?? [undefined]}
      />
      <Rows
        name="weightRates"
        legend="Weight rates"
        noun="weight rate"
        initial={method?.weightRates ?? []}
      >
        {(name, rate) => (
          <div className="stack">
            <Input
              name={`${name}.upToGrams`}
              label="Up to, in grams"
              inputMode="numeric"
              initial={rate?.upToGrams}
            />
            <PriceRows
              name={`${name}.prices`}
              legend="At this weight"
              initial={rate?.prices ?? [undefined]}
            />
          </div>
        )}
      </Rows>
      <PriceRows
        name="freeAbove"
        legend="Free from a subtotal of"
        noun="subtotal"
        initial={method?.freeAbove ?? []}
      />
      <Checkbox
        name="active"
        label="Offer it at checkout"
        defaultChecked={method?.active ?? true}
      />
    </Form>
  );
}

function Destination({ method, zones }: MethodProps) {
  const [zoneId, setZoneId] = useState(method?.zone?.id ?? "");
  // The method's own zone is a choice even if the list lacks it, or saving would drop it.
  const choices = new Map(
    [...zones, ...(method?.zone ? [method.zone] : [])].map(({ id, name }) => [id, name]),
  );
  return (
    <Across>
      <Select
        name="zoneId"
        label="Zone"
        value={zoneId}
        onChange={({ target }) => setZoneId(target.value)}
      >
        <option value="">No zone</option>
        {[...choices].map(([id, name]) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
      </Select>
      {!zoneId && (
        <Input
          name="countries"
          label="Countries"
          hint="Such as US, CA. Blank for all."
          initial={method?.countries?.join(", ")}
        />
      )}
    </Across>
  );
}

function readMethod(entries: Entries): ShippingMethodInput {
  const zoneId = entries.optionalText("zoneId");
  return {
    name: entries.text("name"),
    zoneId,
    countries: zoneId ? null : entries.list("countries", ","),
    minDays: entries.optionalInteger("minDays"),
    maxDays: entries.optionalInteger("maxDays"),
    prices: entries.prices("prices"),
    weightRates: entries.rows("weightRates", (name) => ({
      upToGrams: entries.integer(`${name}.upToGrams`),
      prices: entries.prices(`${name}.prices`),
    })),
    freeAbove: entries.prices("freeAbove"),
    active: entries.isChecked("active"),
  };
}
