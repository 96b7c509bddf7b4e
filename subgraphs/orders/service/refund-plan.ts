import { divideHalfUp, sum } from "#platform/money/money";
import { newId } from "#platform/validation/ids";
import { progressOf, selectUnits } from "./fulfilment.js";
import type { Line, LineQuantity, Order, Refund } from "./order.js";
import type { Step, Units } from "./saga/steps.js";

export interface RefundWish {
  selection?: { lines: LineQuantity[] };
  includeShipping?: boolean;
  restock?: boolean;
  shippedFirst?: boolean;
}

/**
 * What some more units of a line are worth. Each refund brings the running sum to the rounded share
 * of all units refunded so far, so however a line is split, the parts sum to what it cost.
 */
function shareOf(line: Pick<Line, "total" | "quantity">, before: number, more: number) {
  const upTo = (units: number) => divideHalfUp(line.total * BigInt(units), BigInt(line.quantity));
  return upTo(before + more) - upTo(before);
}

/** Undefined when nothing that was asked for is left to refund. */
export function planRefund(order: Order, wish: RefundWish): Refund | undefined {
  const left = (line: Line) => line.quantity - progressOf(order, line).refunded;
  const selected = selectUnits(order, wish.selection, { of: left, to: "refund" });
  const lines = selected.map(({ line, quantity }) => {
    const { refunded, unshipped } = progressOf(order, line);
    const shippedAndKept = left(line) - unshipped;
    return {
      lineId: line.id,
      quantity,
      unshipped: wish.shippedFirst
        ? Math.max(0, quantity - shippedAndKept)
        : Math.min(quantity, unshipped),
      amount: shareOf(line, refunded, quantity),
    };
  });
  const wantsShipping = wish.includeShipping ?? wish.selection === undefined;
  const shipping = wantsShipping ? shippingLeft(order) : 0n;
  if (lines.length === 0 && shipping === 0n) {
    return undefined;
  }
  const amount = sum(lines.map((line) => line.amount)) + shipping;
  const requestedAt = new Date();
  return {
    id: newId("refund"),
    amount,
    lines,
    includesShipping: shipping > 0n,
    requestedAt,
    completedAt: amount === 0n ? requestedAt : undefined,
  };
}

export function isFullyRefunded(order: Order): boolean {
  const isRefunded = (line: Line) => progressOf(order, line).refunded === line.quantity;
  return order.lines.every(isRefunded) && shippingLeft(order) === 0n;
}

/** The money goes back first: it matters more to the buyer than the stock does to the shop. */
export function refundSteps(order: Order, refund: Refund, restock?: boolean): Step[] {
  const units = (count: (line: Refund["lines"][number]) => number) =>
    toUnits(
      order,
      refund.lines.map((line) => ({ lineId: line.lineId, quantity: count(line) })),
    );
  const unshipped = units((line) => line.unshipped);
  const settle: Step = {
    name: "settleStock",
    key: refund.id,
    released: restock === false ? [] : unshipped,
    writtenOff: restock === false ? unshipped : [],
    returned: restock === true ? units((line) => line.quantity - line.unshipped) : [],
  };
  return refund.amount > 0n ? [{ name: "refundPayment", refundId: refund.id }, settle] : [settle];
}

export function toUnits(order: Order, lines: LineQuantity[]): Units[] {
  return order.lines.flatMap(({ id, variantId }) =>
    lines
      .filter(({ lineId, quantity }) => lineId === id && quantity > 0)
      .map(({ quantity }) => ({ variantId, quantity })),
  );
}

function shippingLeft({ shipping, refunds }: Order): bigint {
  return refunds.some(({ includesShipping }) => includesShipping) ? 0n : (shipping?.total ?? 0n);
}
