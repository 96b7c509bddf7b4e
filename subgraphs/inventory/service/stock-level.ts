import type { EnumName } from "#platform/rpc/enums";
import type { StockMovementReason } from "#proto/inventory/v1/inventory_pb";

/** The most units on hand. Returns and backorders on top of it still fit in 32 bits. */
export const largestStock = 1_000_000_000;

export interface StockLevel {
  variantId: string;
  version: number;
  tracked: boolean;
  allowBackorder: boolean;
  /** Includes units that are sold but not shipped. Negative once more has shipped than was counted. */
  onHand: number;
  reserved: number;
}

export interface Units {
  variantId: string;
  quantity: number;
}

export interface Movement {
  variantId: string;
  reason: EnumName<typeof StockMovementReason>;
  onHandChange: number;
  reservedChange: number;
  orderId?: string;
  idempotencyKey?: string;
  note?: string;
}

export function untrackedLevel(variantId: string): StockLevel {
  return { variantId, version: 0, tracked: false, allowBackorder: false, onHand: 0, reserved: 0 };
}

export function availableOf({ onHand, reserved }: StockLevel): number {
  return Math.max(0, onHand - reserved);
}

export function canSell(level: StockLevel, quantity: number): boolean {
  return !level.tracked || level.allowBackorder || availableOf(level) >= quantity;
}

export function afterMovements(levels: StockLevel[], movements: readonly Movement[]): StockLevel[] {
  const next = levels.map((level) => ({ ...level, version: level.version + 1 }));
  const byId = new Map(next.map((level) => [level.variantId, level]));
  for (const movement of movements) {
    const level = byId.get(movement.variantId);
    if (level) {
      level.onHand += movement.onHandChange;
      level.reserved += movement.reservedChange;
    }
  }
  return next;
}

const changePerUnit = {
  RESERVED: { onHand: 0, reserved: 1 },
  RELEASED: { onHand: 0, reserved: -1 },
  EXPIRED: { onHand: 0, reserved: -1 },
  SHIPPED: { onHand: -1, reserved: -1 },
  WRITTEN_OFF: { onHand: -1, reserved: -1 },
  RETURNED: { onHand: 1, reserved: 0 },
};

export type OrderReason = keyof typeof changePerUnit;

export function orderMovement(orderId: string, reason: OrderReason, units: Units): Movement {
  const { onHand, reserved } = changePerUnit[reason];
  return {
    orderId,
    reason,
    variantId: units.variantId,
    onHandChange: onHand * units.quantity,
    reservedChange: reserved * units.quantity,
  };
}
