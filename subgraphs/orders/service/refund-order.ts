import type { z } from "zod";
import { keyedRequest } from "#platform/idempotency/keyed-request";
import { formatMoney, money } from "#platform/money/money";
import { refuse } from "#platform/rpc/refusal";
import { cancelled, giveBackDiscount } from "./cancel-order.js";
import { conflict, type Decision } from "./command.js";
import { withShippingStatus } from "./fulfilment.js";
import { findRepeat } from "./idempotency.js";
import type { refundInput } from "./inputs.js";
import type { Order } from "./order.js";
import { isFullyRefunded, planRefund, refundSteps } from "./refund-plan.js";
import type { Actor, Entry } from "./timeline.js";

export function refundOrder(
  order: Order,
  input: z.output<typeof refundInput>,
  actor: Actor,
): Decision {
  const request = keyedRequest(input);
  const earlier = findRepeat(order.refunds, request);
  if (earlier) {
    return { sagaId: earlier.id };
  }
  if (!order.isPaid) {
    throw conflict("orderId", "Nothing has been paid for this order.");
  }
  if (input.selection?.lines.length === 0 && !input.includeShipping) {
    throw refuse("INVALID", ["selection", "lines"], "Give at least 1, or include shipping.");
  }
  const refund = planRefund(order, input);
  if (!refund) {
    throw conflict("orderId", "Nothing is left to refund.");
  }
  const next = withShippingStatus({
    ...order,
    refunds: [...order.refunds, { ...refund, request }],
  });
  const message = `A refund of ${formatMoney(money(refund.amount, order.currency))} was ordered.`;
  const entry: Entry = { kind: "REFUND_REQUESTED", message, actor };
  const steps = refundSteps(order, refund, input.restock);
  if (order.parcels.length > 0 || !isFullyRefunded(next)) {
    return { sagaId: refund.id, steps, change: { order: next, entries: [entry] } };
  }
  const closing = cancelled(next, actor, "Refunded in full before it shipped.");
  return {
    sagaId: refund.id,
    steps: [...steps, ...giveBackDiscount(order)],
    change: { order: closing.order, entries: [entry, ...closing.entries] },
  };
}
