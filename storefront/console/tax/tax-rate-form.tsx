import { mutate } from "../api/client.js";
import type { Entries } from "../form/entries.js";
import { Form } from "../form/form.js";
import { Across, Checkbox, Input } from "../form/inputs.js";
import {
  SetTaxRateDocument,
  type TaxRateFragment,
  type TaxRateInput,
} from "../operations.generated.js";

export function TaxRateForm({ rate }: { rate?: TaxRateFragment }) {
  // A rate is known by its place, so another place would be another rate.
  const isFixed = rate !== undefined;
  return (
    <Form
      read={readRate}
      send={(input) => mutate(SetTaxRateDocument, { input })}
      submitLabel="Save tax rate"
      done="Tax rate saved"
    >
      {!isFixed && <p className="muted">It replaces any rate that the same place has.</p>}
      <Across>
        <Input
          name="country"
          label="Country"
          hint="A code such as US."
          initial={rate?.country}
          readOnly={isFixed}
        />
        <Input
          name="region"
          label="Region"
          hint="Blank for the whole country."
          initial={rate?.region}
          readOnly={isFixed}
        />
      </Across>
      <Across>
        <Input name="percent" label="Rate (%)" inputMode="decimal" initial={rate?.percent} />
        <Input name="name" label="Name" hint="Such as VAT." initial={rate?.name} />
      </Across>
      <Checkbox
        name="includedInPrice"
        label="Prices already include it"
        defaultChecked={rate?.includedInPrice}
      />
      <Checkbox
        name="appliesToShipping"
        label="Shipping is taxed too"
        defaultChecked={rate?.appliesToShipping}
      />
    </Form>
  );
}

function readRate(entries: Entries): TaxRateInput {
  const percent = entries.optionalPercent("percent") ?? entries.refuse("percent", "Give a rate.");
  return {
    country: entries.text("country"),
    region: entries.optionalText("region"),
    percent: percent ?? "0",
    name: entries.optionalText("name"),
    includedInPrice: entries.isChecked("includedInPrice"),
    appliesToShipping: entries.isChecked("appliesToShipping"),
  };
}
