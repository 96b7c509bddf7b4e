import type { Database } from "#platform/db/database";
import { variantIdsOf } from "./holds.js";
import { findHeldUnits, insertSettlement, lockReservation } from "./reservation-store.js";
import { type Movement, type OrderReason, orderMovement, type Units } from "./stock-level.js";
import { lockLevels, saveLevels } from "./store.js";
import type { Tables } from "./tables.js";

export interface Settlement {
  orderId: string;
  idempotencyKey: string;
  shipped: Units[];
  released: Units[];
  writtenOff: Units[];
  returned: Units[];
}

export function settleReservation(database: Database<Tables>, settlement: Settlement) {
  const { orderId, idempotencyKey } = settlement;
  return database.transaction(async (transaction) => {
    const { sql } = transaction;
    await lockReservation(sql, orderId);
    if (!(await insertSettlement(sql, { orderId, idempotencyKey }))) {
      return;
    }
    const wanted = movementsOf(settlement, await findHeldUnits(sql, orderId));
    const levels = await lockLevels(sql, variantIdsOf(wanted));
    const known = new Set(variantIdsOf(levels));
    const movements = wanted.filter(({ variantId }) => known.has(variantId));
    await saveLevels(transaction, levels, movements);
  });
}

/** An order gives up no more than it holds: a variant that was untracked at checkout holds none. */
function movementsOf(settlement: Settlement, held: Units[]): Movement[] {
  const { orderId } = settlement;
  const left = new Map(held.map(({ variantId, quantity }) => [variantId, quantity]));

  function giveUp(reason: OrderReason, lines: Units[]): Movement[] {
    return lines.flatMap(({ variantId, quantity: wanted }) => {
      const holds = left.get(variantId) ?? 0;
      const quantity = Math.min(wanted, holds);
      left.set(variantId, holds - quantity);
      return quantity > 0 ? [orderMovement(orderId, reason, { variantId, quantity })] : [];
    });
  }

  return [
    ...giveUp("SHIPPED", settlement.shipped),
    ...giveUp("RELEASED", settlement.released),
    ...giveUp("WRITTEN_OFF", settlement.writtenOff),
    ...settlement.returned.map((units) => orderMovement(orderId, "RETURNED", units)),
  ];
}
