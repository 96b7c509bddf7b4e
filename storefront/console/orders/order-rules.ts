import type {
  LineFragment,
  LineQuantityInput,
  OrderDetailFragment,
} from "../operations.generated.js";
import { type Money, minorUnitsOf, moneyOf } from "../text/money.js";

export type Order = OrderDetailFragment;

export function canShip({ status, addressHold, lines }: Order): boolean {
  const isReady = status === "CONFIRMED" || status === "PARTIALLY_SHIPPED";
  return isReady && !addressHold && lines.some((line) => line.unshippedQuantity > 0);
}

export function canCancel({ status, lines }: Order): boolean {
  const isOpen = ["PENDING", "AWAITING_PAYMENT", "CONFIRMED"].includes(status);
  return isOpen && lines.every((line) => line.shippedQuantity === 0);
}

export function canRefund(order: Order): boolean {
  const isPaid = ["CONFIRMED", "PARTIALLY_SHIPPED", "SHIPPED", "DELIVERED"].includes(order.status);
  return (
    isPaid && (order.lines.some((line) => refundableUnits(line) > 0) || shippingLeft(order) > 0n)
  );
}

export function awaitsTransfer({ status, payment }: Order): boolean {
  return (
    status === "AWAITING_PAYMENT" &&
    payment?.provider === "manual" &&
    payment.status === "REQUIRES_ACTION"
  );
}

export function refundableUnits(line: LineFragment): number {
  return line.quantity - line.refundedQuantity;
}

/** Shipping with its tax, which is what the lines leave of the total. */
export function shippingLeft({ totals, lines, refunds }: Order): bigint {
  const isRefunded = refunds.some(({ includesShipping }) => includesShipping);
  return isRefunded ? 0n : minorUnitsOf(totals.total) - sum(lines.map(({ total }) => total));
}

export function refundedOf({ refunds, totals }: Order): Money {
  return moneyOf(sum(refunds.map(({ amount }) => amount)), totals.total.currency);
}

export function unrefundedOf(order: Order): Money {
  const { total } = order.totals;
  return moneyOf(minorUnitsOf(total) - minorUnitsOf(refundedOf(order)), total.currency);
}

/** What a refund will come to, by the rule under Refunds in docs/domains/orders.md. */
export function quoteRefund(
  order: Order,
  wish: { lines: LineQuantityInput[]; includeShipping: boolean },
): Money {
  const shares = order.lines.map((line) => {
    const more = wish.lines.find(({ lineId }) => lineId === line.id)?.quantity ?? 0;
    return worthOf(line, line.refundedQuantity + more) - worthOf(line, line.refundedQuantity);
  });
  const shipping = wish.includeShipping ? shippingLeft(order) : 0n;
  return moneyOf(
    shares.reduce((total, share) => total + share, shipping),
    order.totals.total.currency,
  );
}

export function nameOf({ title, variantTitle }: LineFragment): string {
  return variantTitle ? `${title}, ${variantTitle}` : title;
}

/** Rounded half up. */
function worthOf({ total, quantity }: LineFragment, units: number): bigint {
  return (2n * minorUnitsOf(total) * BigInt(units) + BigInt(quantity)) / (2n * BigInt(quantity));
}

function sum(amounts: Money[]): bigint {
  return amounts.reduce((total, amount) => total + minorUnitsOf(amount), 0n);
}
