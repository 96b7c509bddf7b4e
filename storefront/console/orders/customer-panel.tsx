import { Link } from "wouter";
import { mutate } from "../api/client.js";
import { useMay } from "../api/permissions.js";
import type { Entries } from "../form/entries.js";
import { Form } from "../form/form.js";
import { Across, Input } from "../form/inputs.js";
import { Action } from "../layout/action.js";
import { Panel } from "../layout/page.js";
import {
  type AddressInput,
  ConfirmAddressDocument,
  type PostalAddressFragment,
} from "../operations.generated.js";
import { countryName } from "../text/words.js";
import type { Order } from "./order-rules.js";

export function CustomerPanel({ order }: { order: Order }) {
  const may = useMay();
  const { id, email, shippingAddress, shipping, addressHold, lines } = order;
  const canChange = may("unblockOrders") && lines.some((line) => line.unshippedQuantity > 0);
  return (
    <Panel title="Customer">
      <p>
        {email ? (
          <Link href={`/orders?${new URLSearchParams({ search: email })}`}>{email}</Link>
        ) : (
          "Their details have been erased."
        )}
      </p>
      {shippingAddress && (
        <Address heading={`Ships by ${shipping?.method.name} to`} address={shippingAddress} />
      )}
      {addressHold?.newerAddress && (
        <Address heading="Their newer address" address={addressHold.newerAddress} />
      )}
      {shippingAddress && canChange && (
        <div className="row">
          <Action
            label={addressHold ? "Confirm address" : "Change address"}
            title="Shipping address"
          >
            <AddressForm orderId={id} address={addressHold?.newerAddress ?? shippingAddress} />
          </Action>
        </div>
      )}
    </Panel>
  );
}

function Address({ heading, address }: { heading: string; address: PostalAddressFragment }) {
  const { name, line1, line2, city, region, postalCode, country } = address;
  const town = [city, region, postalCode].filter(Boolean).join(" ");
  return (
    <div>
      <h3 className="detail">{heading}</h3>
      <address className="lines">
        {[name, line1, line2, town, countryName(country)].filter(Boolean).join("\n")}
      </address>
    </div>
  );
}

function AddressForm({ orderId, address }: { orderId: string; address: PostalAddressFragment }) {
  return (
    <Form
      read={readAddress}
      send={(address) => mutate(ConfirmAddressDocument, { orderId, address })}
      submitLabel="Ship to this address"
      done="Address saved"
    >
      <p className="muted">The order's totals stay as they are.</p>
      <Input name="address.name" label="Name" initial={address.name} />
      <Input name="address.line1" label="Street" initial={address.line1} />
      <Input name="address.line2" label="Second line" initial={address.line2} />
      <Across>
        <Input name="address.city" label="City" initial={address.city} />
        <Input name="address.region" label="Region" initial={address.region} />
        <Input name="address.postalCode" label="Postal code" initial={address.postalCode} />
        <Input
          name="address.country"
          label="Country"
          hint="A code such as US."
          initial={address.country}
        />
      </Across>
    </Form>
  );
}

function readAddress({ text, optionalText }: Entries): AddressInput {
  return {
    name: text("address.name"),
    line1: text("address.line1"),
    line2: optionalText("address.line2"),
    city: text("address.city"),
    region: optionalText("address.region"),
    postalCode: optionalText("address.postalCode"),
    country: text("address.country"),
  };
}
