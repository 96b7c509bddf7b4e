import { mutate } from "../api/client.js";
import { useMay } from "../api/permissions.js";
import { Form } from "../form/form.js";
import { Input } from "../form/inputs.js";
import { Action } from "../layout/action.js";
import { CancelOrderDocument, MarkPaidDocument } from "../operations.generated.js";
import { formatMoney } from "../text/money.js";
import {
  awaitsTransfer,
  canCancel,
  canRefund,
  canShip,
  type Order,
  unrefundedOf,
} from "./order-rules.js";
import { RefundForm } from "./refund-form.js";
import { ShipForm } from "./ship-form.js";

export function OrderActions({ order }: { order: Order }) {
  const may = useMay();
  return (
    <>
      {may("moveMoney") && canCancel(order) && (
        <Action label="Cancel order" title={`Cancel order #${order.number}?`}>
          <CancelForm order={order} />
        </Action>
      )}
      {may("moveMoney") && canRefund(order) && (
        <Action label="Refund" title={`Refund order #${order.number}`}>
          <RefundForm order={order} />
        </Action>
      )}
      {may("moveMoney") && awaitsTransfer(order) && (
        <Action
          label="Mark as paid"
          title={`Mark order #${order.number} as paid?`}
          variant="primary"
        >
          <MarkPaidForm order={order} />
        </Action>
      )}
      {may("ship") && canShip(order) && (
        <Action label="Ship" title={`Ship order #${order.number}`} variant="primary">
          <ShipForm order={order} />
        </Action>
      )}
    </>
  );
}

/** An order is cancelled once however often it is asked, so this takes no idempotency key. */
function CancelForm({ order }: { order: Order }) {
  const isPaid = order.status === "CONFIRMED";
  const refund = formatMoney(unrefundedOf(order));
  return (
    <Form
      read={({ optionalText }) => ({ id: order.id, reason: optionalText("reason") })}
      send={(variables) => mutate(CancelOrderDocument, variables)}
      submitLabel={isPaid ? `Cancel and refund ${refund}` : "Cancel order"}
      isDangerous
      done="Order cancelled"
    >
      <p>
        {isPaid ? `The customer gets ${refund} back` : "The payment is called off"}, and the items
        go back on sale. This cannot be undone.
      </p>
      <Input name="reason" label="Reason" hint="Optional. The customer can see it." />
    </Form>
  );
}

/** A transfer is likewise recorded once for each order. */
function MarkPaidForm({ order }: { order: Order }) {
  const total = formatMoney(order.totals.total);
  return (
    <Form
      read={({ optionalText }) => ({ orderId: order.id, reference: optionalText("reference") })}
      send={(variables) => mutate(MarkPaidDocument, variables)}
      submitLabel={`${total} has arrived`}
      done="Payment recorded"
    >
      <p>
        Do this only once the whole transfer is in the bank. The order is then confirmed, and can
        ship.
      </p>
      <Input name="reference" label="Bank reference" hint="Optional." />
    </Form>
  );
}
