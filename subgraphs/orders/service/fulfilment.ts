import { sum } from "#platform/money/money";
import { refuse } from "#platform/rpc/refusal";
import { isClosed, type Line, type LineQuantity, type Order, type Parcel } from "./order.js";

/** What has become of a line's units, counting the given parcels as shipped. */
export function progressOf(order: Order, line: Line, parcels: Parcel[] = order.parcels) {
  const ofLine = ({ lineId }: LineQuantity) => lineId === line.id;
  const shipped = total(parcels.flatMap(({ lines }) => lines.filter(ofLine)).map(quantityOf));
  const refunds = order.refunds.flatMap(({ lines }) => lines.filter(ofLine));
  const calledOff = total(refunds.map(({ unshipped }) => unshipped));
  return {
    shipped,
    unshipped: isClosed(order) ? 0 : line.quantity - shipped - calledOff,
    refunded: total(refunds.map(quantityOf)),
    refundedAmount: sum(refunds.map(({ amount }) => amount)),
  };
}

export function recordedParcels(order: Order): Parcel[] {
  return order.parcels.filter(({ shipmentVersion }) => shipmentVersion > 0);
}

export function hasUnshippedUnits(order: Order): boolean {
  const parcels = recordedParcels(order);
  return order.lines.some((line) => progressOf(order, line, parcels).unshipped > 0);
}

/** Once something has shipped, the status follows from the parcels. */
export function withShippingStatus(order: Order): Order {
  const parcels = recordedParcels(order);
  if (parcels.length === 0) {
    return order;
  }
  if (hasUnshippedUnits(order)) {
    return { ...order, status: "PARTIALLY_SHIPPED" };
  }
  const isDelivered = parcels.every((parcel) => parcel.isDelivered);
  return { ...order, status: isDelivered ? "DELIVERED" : "SHIPPED" };
}

export function withParcel(order: Order, id: string, update: Partial<Parcel>): Order {
  const parcels = order.parcels.map((parcel) =>
    parcel.id === id ? { ...parcel, ...update } : parcel,
  );
  return withShippingStatus({ ...order, parcels });
}

/** The units that a request selects, or all that are left. It refuses more than are left. */
export function selectUnits(
  order: Order,
  selection: { lines: LineQuantity[] } | undefined,
  left: { of(line: Line): number; to: "ship" | "refund" },
): { line: Line; quantity: number }[] {
  if (!selection) {
    const all = order.lines.map((line) => ({ line, quantity: left.of(line) }));
    return all.filter(({ quantity }) => quantity > 0);
  }
  return selection.lines.map(({ lineId, quantity }, index) => {
    const path = ["selection", "lines", index];
    const line = order.lines.find(({ id }) => id === lineId);
    if (!line) {
      throw refuse("NOT_FOUND", [...path, "lineId"], "This order has no such line.");
    }
    if (quantity > left.of(line)) {
      const code = quantity > line.quantity ? "INVALID" : "CONFLICT";
      throw refuse(
        code,
        [...path, "quantity"],
        `This line has ${left.of(line)} left to ${left.to}.`,
      );
    }
    return { line, quantity };
  });
}

function quantityOf({ quantity }: LineQuantity): number {
  return quantity;
}

function total(counts: number[]): number {
  return counts.reduce((all, count) => all + count, 0);
}
