import type { Transaction } from "#platform/db/database";
import { refusal, type Violation } from "#platform/rpc/refusal";
import { findHeldUnits } from "./reservation-store.js";
import { availableOf, canSell, orderMovement, type Units } from "./stock-level.js";
import { lockLevels, saveLevels } from "./store.js";
import type { Tables } from "./tables.js";

/** Holds every line for an order whose reservation is locked, or refuses and holds none. */
export async function takeHold(transaction: Transaction<Tables>, orderId: string, lines: Units[]) {
  const levels = await lockLevels(transaction.sql, variantIdsOf(lines));
  const shortages = lines.flatMap(({ variantId, quantity }, index): Violation[] => {
    const level = levels.find((candidate) => candidate.variantId === variantId);
    if (!level || canSell(level, quantity)) {
      return [];
    }
    const left = availableOf(level);
    const message = left === 0 ? "This is sold out." : `Only ${left} left.`;
    return [{ code: "OUT_OF_STOCK", field: ["lines", String(index), "quantity"], message }];
  });
  if (shortages.length > 0) {
    throw refusal(shortages);
  }
  const tracked = levels.filter((level) => level.tracked);
  const movements = lines
    .filter(({ variantId }) => tracked.some((level) => level.variantId === variantId))
    .map((units) => orderMovement(orderId, "RESERVED", units));
  await saveLevels(transaction, tracked, movements);
}

/** Frees all that an order holds. Its reservation must be locked. */
export async function dropHold(
  transaction: Transaction<Tables>,
  orderId: string,
  reason: "RELEASED" | "EXPIRED",
) {
  const held = await findHeldUnits(transaction.sql, orderId);
  const levels = await lockLevels(transaction.sql, variantIdsOf(held));
  const movements = held.map((units) => orderMovement(orderId, reason, units));
  await saveLevels(transaction, levels, movements);
}

export function variantIdsOf(lines: readonly { variantId: string }[]): string[] {
  return lines.map(({ variantId }) => variantId);
}
