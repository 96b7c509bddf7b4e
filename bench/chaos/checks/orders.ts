import type { Command, Purchase, Told, Units } from "../load/told.js";
import { isSold, type Stored, type StoredOrder } from "../stored.js";
import { type Findings, groupBy } from "./violation.js";

/** Holds each answer that a client got against the order that is stored under its key. */
export function* checkOrders(told: Told, stored: Stored): Findings {
  const byKey = groupBy(stored.orders, ({ key }) => key);
  const scarce = new Set(told.variants.filter(({ isScarce }) => isScarce).map(({ id }) => id));
  for (const purchase of told.purchases) {
    const orders = byKey.get(purchase.key) ?? [];
    byKey.delete(purchase.key);
    if (orders.length > 1) {
      yield { rule: "one-order-per-key", detail: `${idsOf(orders)} share a key` };
    }
    yield* checkAnswers(purchase, orders);
    for (const order of orders) {
      yield* checkOutcome(purchase, order, scarce);
      yield* checkCommands(purchase, order);
    }
  }
  for (const orders of byKey.values()) {
    yield { rule: "one-order-per-key", detail: `nobody sent the key of ${idsOf(orders)}` };
  }
  const bought = stored.orders.filter((order) => isSold(order) || order.isPaid);
  for (const [cartId, orders] of groupBy(bought, ({ cart }) => cart.id)) {
    if (orders.length > 1) {
      yield { rule: "one-order-per-cart", detail: `${cartId} was sold as ${idsOf(orders)}` };
    }
  }
}

function* checkAnswers(purchase: Purchase, orders: StoredOrder[]): Findings {
  const rule = "accepted-is-kept";
  for (const { id, total } of purchase.orders) {
    const order = orders.find((candidate) => candidate.id === id);
    if (!order) {
      yield { rule, detail: `${id} was accepted, and is not stored` };
    } else if (order.totals.total !== total) {
      yield { rule, detail: `${id} was accepted at ${total}, and costs ${order.totals.total}` };
    } else if (describe(order.lines) !== describe(purchase.lines)) {
      const detail = `${id} has ${describe(order.lines)}, not ${describe(purchase.lines)}`;
      yield { rule, detail };
    }
  }
  const wasRefused = purchase.refusals.length > 0 && purchase.orders.length === 0;
  for (const { id, status } of orders.filter(({ status }) => wasRefused && status !== "FAILED")) {
    const detail = `${id} was refused with ${purchase.refusals.join(", ")}, and is ${status}`;
    yield { rule: "refused-is-not-sold", detail };
  }
}

/** An order may come to nothing only for a reason that its buyer, staff or other shoppers gave it. */
function* checkOutcome(purchase: Purchase, order: StoredOrder, scarce: Set<string>): Findings {
  const { id, status } = order;
  const code = order.failure?.[0]?.code ?? "";
  const fairFailures: Record<string, boolean> = {
    OUT_OF_STOCK: purchase.lines.some(({ variantId }) => scarce.has(variantId)),
    DISCOUNT_UNAVAILABLE: order.discount !== undefined,
    PAYMENT_DECLINED: !purchase.isApproved,
  };
  const mayBeCancelled = purchase.commands.some(
    ({ kind, verdict }) => kind !== "ship" && verdict !== "refused",
  );
  const rule = "accepted-is-kept";
  if (status === "FAILED" && purchase.wasConfirmed) {
    yield { rule, detail: `${id} was confirmed, and is FAILED` };
  } else if (status === "FAILED" && !fairFailures[code]) {
    yield { rule, detail: `${id} failed with ${code}, for which there was no cause` };
  } else if (status === "CANCELLED" && !mayBeCancelled) {
    yield { rule, detail: `${id} is CANCELLED, and nobody asked for that` };
  } else if (status === "PENDING" || status === "AWAITING_PAYMENT") {
    yield { rule: "work-is-finished", detail: `${id} is still ${status}` };
  } else if (isSold(order) && !purchase.isApproved) {
    yield { rule: "refused-is-not-sold", detail: `${id} is ${status}, but its card was declined` };
  }
}

function* checkCommands({ commands }: Purchase, order: StoredOrder): Findings {
  const rule = "commands-happen-once";
  const allowed = { done: [1], refused: [0], unknown: [0, 1] };
  for (const command of commands) {
    const times = timesDone(command, order);
    if (!allowed[command.verdict].includes(times)) {
      const what = `${command.kind} of ${order.id}`;
      yield { rule, detail: `${what} was ${command.verdict}, and happened ${times} times` };
    }
  }
  if (order.status === "CANCELLED" && order.parcels.length > 0) {
    yield { rule, detail: `${order.id} was both shipped and cancelled` };
  }
}

function timesDone({ kind, key }: Command, order: StoredOrder): number {
  if (kind === "cancel") {
    return order.status === "CANCELLED" ? 1 : 0;
  }
  const made = kind === "ship" ? order.parcels : order.refunds;
  return made.filter(({ request }) => request?.key === key).length;
}

function describe(lines: Units[]): string {
  const parts = lines.map(({ variantId, quantity }) => `${quantity} of ${variantId}`);
  return parts.sort().join(" and ");
}

function idsOf(orders: StoredOrder[]): string {
  return orders.map(({ id }) => id).join(" and ");
}
