import { mutate } from "../api/client.js";
import type { Entries } from "../form/entries.js";
import { Form } from "../form/form.js";
import { Across, Checkbox, Input } from "../form/inputs.js";
import { MoneyInput } from "../form/money-inputs.js";
import {
  CreateDiscountDocument,
  type DiscountFragment,
  type DiscountInput,
  UpdateDiscountDocument,
} from "../operations.generated.js";
import { toLocalInput } from "../text/time.js";
import { ProductPicker } from "./product-picker.js";

export function DiscountForm({ discount }: { discount?: DiscountFragment }) {
  const send = (input: DiscountInput) =>
    discount
      ? mutate(UpdateDiscountDocument, { id: discount.id, input })
      : mutate(CreateDiscountDocument, { input });
  return (
    <Form read={readDiscount} send={send} submitLabel="Save discount" done="Discount saved">
      <Input name="code" label="Code" initial={discount?.code} />
      <Across>
        <Input
          name="percentOff"
          label="Percent off"
          inputMode="decimal"
          initial={discount?.percentOff}
        />
        <MoneyInput name="amountOff" label="Or amount off" initial={discount?.amountOff} />
      </Across>
      <Checkbox name="freeShipping" label="Free shipping" defaultChecked={discount?.freeShipping} />
      <fieldset className="rows">
        <legend>Conditions</legend>
        <p className="muted small">Leave blank any that do not apply.</p>
        <MoneyInput
          name="minimumSubtotal"
          label="Least subtotal"
          initial={discount?.minimumSubtotal}
        />
        <Across>
          <Input
            name="startsAt"
            label="Starts"
            type="datetime-local"
            max="9999-12-31T23:59"
            initial={toLocalInput(discount?.startsAt)}
          />
          <Input
            name="endsAt"
            label="Ends"
            type="datetime-local"
            max="9999-12-31T23:59"
            initial={toLocalInput(discount?.endsAt)}
          />
          <Input
            name="usageLimit"
            label="Most uses"
            inputMode="numeric"
            initial={discount?.usageLimit}
          />
          <Input
            name="perCustomerLimit"
            label="Most for each customer"
            inputMode="numeric"
            initial={discount?.perCustomerLimit}
          />
        </Across>
        <ProductPicker name="productIds" initial={discount?.productIds ?? []} />
      </fieldset>
      <Checkbox
        name="active"
        label="Shoppers can use it"
        defaultChecked={discount?.active ?? true}
      />
    </Form>
  );
}

function readDiscount(entries: Entries): DiscountInput {
  return {
    code: entries.text("code"),
    percentOff: entries.optionalPercent("percentOff"),
    amountOff: entries.optionalMoney("amountOff"),
    freeShipping: entries.isChecked("freeShipping"),
    minimumSubtotal: entries.optionalMoney("minimumSubtotal"),
    startsAt: entries.optionalMoment("startsAt"),
    endsAt: entries.optionalMoment("endsAt"),
    usageLimit: entries.optionalInteger("usageLimit"),
    perCustomerLimit: entries.optionalInteger("perCustomerLimit"),
    productIds: entries.all("productIds"),
    active: entries.isChecked("active"),
  };
}
