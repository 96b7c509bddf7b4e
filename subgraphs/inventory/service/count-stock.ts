import type { Database } from "#platform/db/database";
import { reusedKey } from "#platform/idempotency/keyed-request";
import { refuse } from "#platform/rpc/refusal";
import { largestStock, type Movement, type StockLevel, untrackedLevel } from "./stock-level.js";
import { findAdjustment, lockLevels, lockOrCreateLevel, saveLevels } from "./store.js";
import type { Tables } from "./tables.js";

export function setStock(
  database: Database<Tables>,
  count: { variantId: string; onHand: number; allowBackorder?: boolean },
): Promise<StockLevel> {
  const { variantId, onHand } = count;
  return database.transaction(async (transaction) => {
    const level = await lockOrCreateLevel(transaction.sql, variantId);
    const allowBackorder = count.allowBackorder ?? level.allowBackorder;
    const onHandChange = onHand - level.onHand;
    const [saved = level] = await saveLevels(
      transaction,
      [{ ...level, tracked: true, allowBackorder }],
      [{ variantId, reason: "COUNTED", onHandChange, reservedChange: 0 }],
    );
    return saved;
  });
}

export function adjustStock(
  database: Database<Tables>,
  adjustment: { variantId: string; change: number; idempotencyKey: string; note?: string },
): Promise<StockLevel> {
  const { change, ...details } = adjustment;
  return database.transaction(async (transaction) => {
    const [level] = await lockLevels(transaction.sql, [details.variantId]);
    if (!level?.tracked) {
      throw refuse(
        "NOT_FOUND",
        ["variantId"],
        "There is no such tracked variant. Set its stock first.",
      );
    }
    const earlier = await findAdjustment(transaction.sql, details);
    if (earlier && earlier.onHandChange !== change) {
      throw reusedKey();
    }
    if (earlier) {
      return level;
    }
    if ((change < 0 && level.onHand + change < 0) || level.onHand + change > largestStock) {
      const message = `There are ${level.onHand} on hand. Keep that from 0 to ${largestStock}.`;
      throw refuse("INVALID", ["change"], message);
    }
    const changes = { onHandChange: change, reservedChange: 0 };
    const movement: Movement = { ...details, ...changes, reason: "ADJUSTED" };
    const [saved = level] = await saveLevels(transaction, [level], [movement]);
    return saved;
  });
}

export function untrackStock(database: Database<Tables>, variantId: string): Promise<StockLevel> {
  return database.transaction(async (transaction) => {
    const levels = await lockLevels(transaction.sql, [variantId]);
    const untracked = levels.map((level) => ({ ...level, tracked: false }));
    const [saved = untrackedLevel(variantId)] = await saveLevels(transaction, untracked, []);
    return saved;
  });
}
