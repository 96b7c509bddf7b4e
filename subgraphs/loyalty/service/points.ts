import { digitsOf } from "#platform/money/currency";
import { sum } from "#platform/money/money";
import { type Order, OrderStatus } from "#proto/orders/v1/order_pb";

/** Millionths of a point for each major unit of a currency. */
export type Rate = bigint;

export const rateDigits = 6;

export const onePointPerUnit: Rate = 10n ** BigInt(rateDigits);

// Keeps balances far inside what 64 bits, and a number in JSON, hold exactly.
const mostPointsPerOrder = 1_000_000_000_000n;

export function currencyOf({ lines }: Order): string {
  return lines[0]?.total?.currency ?? "";
}

/** What an order is worth as it stands, whatever it was worth before. */
export function pointsOf(order: Order, rate: Rate): bigint {
  const kept = sum(
    order.lines.map(
      ({ total, refunded }) => (total?.minorUnits ?? 0n) - (refunded?.minorUnits ?? 0n),
    ),
  );
  if (!earns(order) || rate === 0n || kept <= 0n) {
    return 0n;
  }
  const points = (kept * rate) / 10n ** BigInt(digitsOf(currencyOf(order)) + rateDigits);
  return points < mostPointsPerOrder ? points : mostPointsPerOrder;
}

function earns({ confirmedAt, status }: Order): boolean {
  const isUndone = status === OrderStatus.CANCELLED || status === OrderStatus.FAILED;
  return confirmedAt !== undefined && !isUndone;
}
