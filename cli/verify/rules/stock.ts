import {
  type LevelAudit,
  type ReservationAudit,
  ReservationState,
} from "#proto/inventory/v1/audit_pb";
import type { OrderAudit } from "#proto/orders/v1/audit_pb";
import type { Order } from "#proto/orders/v1/order_pb";
import { compare, type Mismatch, mismatchUnless } from "../check.js";
import { describeOrder, stageOf } from "./order-stage.js";

export function judgeLevel(level: LevelAudit): Mismatch[] {
  const { onHand, reserved } = level;
  return [
    ...compare("units on hand, by the ledger", { expected: level.ledgerOnHand, actual: onHand }),
    ...compare("units reserved, by the ledger", {
      expected: level.ledgerReserved,
      actual: reserved,
    }),
    ...compare("units reserved, by the reservations", {
      expected: level.heldByReservations,
      actual: reserved,
    }),
  ];
}

export function judgeReservation(audit?: OrderAudit, reservation?: ReservationAudit): Mismatch[] {
  const order = audit?.order;
  if (!order || stageOf(order) === "closed") {
    return (reservation?.lines ?? []).flatMap(({ variantId, held }) =>
      compare(`units held for ${describeOrder(order)}`, {
        expected: 0,
        actual: held,
        relatedIds: [variantId],
      }),
    );
  }
  const state = reservation ? ReservationState[reservation.state] : "none";
  const allowed =
    stageOf(order) === "opening" ? ["none", "HELD", "EXPIRED", "COMMITTED"] : ["COMMITTED"];
  return [
    ...mismatchUnless(allowed.includes(state), `the reservation of ${describeOrder(order)}`, {
      expected: allowed.join(" or "),
      actual: state,
    }),
    ...(reservation ? judgeUnits(order, reservation) : []),
  ];
}

function judgeUnits(order: Order, reservation: ReservationAudit): Mismatch[] {
  const variantIds = new Set([...order.lines, ...reservation.lines].map((line) => line.variantId));
  return [...variantIds].flatMap((id) => {
    const line = order.lines.find(({ variantId }) => variantId === id);
    const units = reservation.lines.find(({ variantId }) => variantId === id);
    const count = (what: string, expected = 0, actual = 0) =>
      compare(what, { expected, actual, relatedIds: [id] });
    // A variant that was untracked at checkout, or whose hold has expired, has taken nothing.
    const taken = units?.taken ? line : undefined;
    return [
      ...count("units asked of inventory", line?.quantity, units?.asked),
      ...count("units held, by what is left to ship", taken?.unshippedQuantity, units?.held),
      ...count("units shipped", taken?.shippedQuantity, units?.shipped),
    ];
  });
}
