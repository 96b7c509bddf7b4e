import { Button } from "../../design/button.js";
import { change, useAction } from "../api/use-action.js";
import {
  type AddressInput,
  ConfirmShippingAddressDocument,
  type OrderFragment,
} from "../operations.generated.js";
import { AddressText, toAddressInput } from "../parts/address.js";
import { Problems } from "../parts/form.js";
import { Section } from "../parts/section.js";

export function AddressHold({ order }: { order: OrderFragment }) {
  const { id: orderId, addressHold, shippingAddress } = order;
  const action = useAction();
  if (!addressHold || !shippingAddress) {
    return null;
  }
  const { newerAddress } = addressHold;
  const confirm = (address?: AddressInput) =>
    action.run(() => change(ConfirmShippingAddressDocument, { orderId, address }));
  return (
    <Section title="Where should it go?" isCard>
      <p>You changed your address just before this order, so we are waiting to hear from you.</p>
      <Problems problems={action.problems} />
      <div className="row spread">
        <AddressText address={shippingAddress} />
        <Button size="small" onClick={() => confirm()}>
          Keep this address
        </Button>
      </div>
      {newerAddress && (
        <div className="row spread">
          <AddressText address={newerAddress} />
          <Button size="small" onClick={() => confirm(toAddressInput(newerAddress))}>
            Use the newer address
          </Button>
        </div>
      )}
    </Section>
  );
}
