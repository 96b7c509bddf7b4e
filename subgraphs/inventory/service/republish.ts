import { isInScan } from "#platform/db/scan";
import { republishMethod } from "#platform/events/republish";
import { StockChangedSchema } from "#proto/inventory/v1/inventory_pb";
import { toFullStock } from "./messages.js";
import type { Db } from "./tables.js";

export function createRepublisher(db: Db) {
  return republishMethod(db, {
    event: StockChangedSchema,
    list: (page) =>
      db
        .selectFrom("stockLevels")
        .selectAll()
        .where(isInScan("variantId", page))
        .orderBy("variantId")
        .limit(page.first + 1)
        .execute(),
    idOf: ({ variantId }) => variantId,
    toEvent: (level) => ({ stock: toFullStock(level), version: level.version }),
  });
}
