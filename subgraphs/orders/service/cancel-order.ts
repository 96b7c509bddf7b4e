import { conflict, type Decision } from "./command.js";
import type { Order } from "./order.js";
import { planRefund, refundSteps } from "./refund-plan.js";
import { abandoned } from "./saga/outcome.js";
import { compensationSteps, onlyIf, type Step } from "./saga/steps.js";
import type { Saga } from "./saga/store.js";
import type { Actor, Change } from "./timeline.js";

export function cancelOrder(
  order: Order,
  { checkout, actor, reason }: { checkout?: Saga; actor: Actor; reason?: string },
): Decision {
  const sagaId = order.isPaid ? `${order.id}/cancel` : order.id;
  if (order.status === "CANCELLED") {
    return { sagaId };
  }
  if (order.status === "FAILED") {
    throw conflict("id", "This order failed, so there is nothing to cancel.");
  }
  if (order.parcels.length > 0) {
    throw conflict("id", "This order has shipped. It can only be refunded.");
  }
  if (!order.isPaid) {
    // The checkout's own saga turns round, which also stops whoever is running it.
    const steps = compensationSteps(order, checkout?.steps ?? []);
    return { sagaId, steps, change: cancelled(abandoned(order), actor, reason) };
  }
  const refund = planRefund(order, {});
  const refunds = refund ? [...order.refunds, refund] : order.refunds;
  return {
    sagaId,
    steps: [...(refund ? refundSteps(order, refund) : []), ...giveBackDiscount(order)],
    change: cancelled({ ...order, refunds }, actor, reason),
  };
}

export function cancelled(order: Order, actor: Actor, closingReason?: string): Change {
  return {
    order: { ...order, status: "CANCELLED", closingReason, addressHold: undefined },
    entries: [{ kind: "CANCELLED", message: "Cancelled.", actor }],
  };
}

export function giveBackDiscount(order: Order): Step[] {
  return onlyIf(order.discount !== undefined, { name: "releaseDiscount" });
}
