import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import type { Selectable } from "kysely";
import { type Stock, StockMovementReason } from "#proto/inventory/v1/inventory_pb";
import { availableOf, canSell, type StockLevel } from "./stock-level.js";
import type { Tables } from "./tables.js";

export function toPublicStock(level: StockLevel): Stock {
  return {
    $typeName: "stoa.inventory.v1.Stock",
    variantId: level.variantId,
    inStock: canSell(level, 1),
    available: level.tracked ? availableOf(level) : undefined,
    allowBackorder: level.tracked && level.allowBackorder,
  };
}

export function toFullStock(level: StockLevel): Stock {
  const { onHand, reserved } = level;
  return level.tracked ? { onHand, reserved, ...toPublicStock(level) } : toPublicStock(level);
}

export function toStockMovement(row: Selectable<Tables["stockMovements"]>) {
  return {
    id: row.id,
    reason: StockMovementReason[row.reason],
    onHandChange: row.onHandChange,
    reservedChange: row.reservedChange,
    orderId: row.orderId ?? undefined,
    note: row.note ?? undefined,
    at: timestampFromDate(row.at),
  };
}
