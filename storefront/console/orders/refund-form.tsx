import { useState } from "react";
import { mutate } from "../api/client.js";
import { withIdempotencyKey } from "../api/idempotency.js";
import type { Entries } from "../form/entries.js";
import { Form } from "../form/form.js";
import { Checkbox, Select } from "../form/inputs.js";
import { RefundOrderDocument } from "../operations.generated.js";
import { formatMoney, moneyOf } from "../text/money.js";
import { type Order, quoteRefund, refundableUnits, shippingLeft } from "./order-rules.js";
import { besideUnits, offersOf, readUnits, UnitInputs } from "./units.js";

export function RefundForm(props: { order: Order }) {
  // A retry must send what the first try did, though the order moves on behind the dialog.
  const [order] = useState(props.order);
  const [isWhole, setIsWhole] = useState(false);
  const offers = offersOf(order.lines, refundableUnits);
  const shipping = shippingLeft(order);
  const isPartlyShipped = order.lines.some(
    (line) => line.shippedQuantity > 0 && line.unshippedQuantity > 0,
  );

  function read(entries: Entries) {
    const lines = isWhole
      ? offers.map(({ line, most }) => ({ lineId: line.id, quantity: most }))
      : readUnits(entries, offers);
    const includeShipping = isWhole ? shipping > 0n : entries.isChecked("includeShipping");
    if (lines.length === 0 && !includeShipping) {
      entries.refuse("lines", "Choose something to refund.");
    }
    const restock = entries.text("restock");
    return {
      orderId: order.id,
      lines,
      includeShipping,
      restock: restock ? restock === "all" : null,
      shippedFirst: entries.isChecked("shippedFirst"),
    };
  }

  function confirm(input: ReturnType<typeof read>) {
    const amount = formatMoney(quoteRefund(order, input));
    return {
      question: `Send ${amount} back to the customer? This cannot be undone.`,
      answer: `Refund ${amount}`,
    };
  }

  async function send(input: ReturnType<typeof read>) {
    const intent = `refund ${order.id} after ${order.refunds.length} refunds`;
    const outcome = await withIdempotencyKey(intent, (idempotencyKey) =>
      mutate(RefundOrderDocument, { input: { ...input, idempotencyKey } }),
    );
    return besideUnits(outcome, input.lines);
  }

  return (
    <Form
      read={read}
      confirm={confirm}
      send={send}
      submitLabel="Review refund"
      done="Refund ordered"
    >
      <Checkbox
        label="Everything that is left"
        checked={isWhole}
        onChange={({ target }) => setIsWhole(target.checked)}
      />
      {!isWhole && <UnitInputs offers={offers} />}
      {!isWhole && shipping > 0n && (
        <Checkbox
          name="includeShipping"
          label={`Shipping, ${formatMoney(moneyOf(shipping, order.totals.total.currency))}`}
        />
      )}
      {!isWhole && isPartlyShipped && (
        <Checkbox name="shippedFirst" label="These are returns: count shipped units first" />
      )}
      <Select name="restock" label="Put back on sale">
        <option value="">Units that never shipped</option>
        <option value="all">All refunded units</option>
        <option value="none">Nothing</option>
      </Select>
    </Form>
  );
}
