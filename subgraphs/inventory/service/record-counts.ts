import type { Database } from "#platform/db/database";
import { variantIdsOf } from "./holds.js";
import { type Movement, type StockLevel, untrackedLevel } from "./stock-level.js";
import { createLevels, findLevels, lockLevels, saveLevels } from "./store.js";
import type { Tables } from "./tables.js";

export interface Count {
  variantId: string;
  tracked?: boolean;
  onHand?: number;
  allowBackorder?: boolean;
}

interface Change {
  before: StockLevel;
  after: StockLevel;
}

/** Gives the levels that changed. */
export function recordCounts(database: Database<Tables>, counts: Count[]): Promise<StockLevel[]> {
  return database.transaction(async (transaction) => {
    await createLevels(transaction.sql, variantIdsOf(counts.filter(({ tracked }) => tracked)));
    const changes = changesOf(await lockLevels(transaction.sql, variantIdsOf(counts)), counts);
    // The movements bring the units, so that the ledger still sums to the stock.
    const levels = changes.map(({ before, after }) => ({ ...after, onHand: before.onHand }));
    return saveLevels(transaction, levels, changes.flatMap(movementsOf));
  });
}

/** Gives the levels that would change. */
export async function previewCounts(database: Database<Tables>, counts: Count[]) {
  const levels = await findLevels(database.sql, variantIdsOf(counts));
  return changesOf(levels, counts).map(({ after }) => after);
}

function changesOf(levels: StockLevel[], counts: Count[]): Change[] {
  const byId = new Map(levels.map((level) => [level.variantId, level]));
  return counts.flatMap((count) => {
    const before = byId.get(count.variantId) ?? untrackedLevel(count.variantId);
    const after = afterCount(before, count);
    const isSame =
      after.tracked === before.tracked &&
      after.onHand === before.onHand &&
      after.allowBackorder === before.allowBackorder;
    return isSame ? [] : [{ before, after }];
  });
}

function afterCount(level: StockLevel, count: Count): StockLevel {
  const { tracked = level.tracked, onHand = level.onHand } = count;
  const { allowBackorder = level.allowBackorder } = count;
  return tracked ? { ...level, tracked, onHand, allowBackorder } : { ...level, tracked };
}

function movementsOf({ before, after }: Change): Movement[] {
  const onHandChange = after.onHand - before.onHand;
  return onHandChange === 0
    ? []
    : [{ variantId: after.variantId, reason: "COUNTED", onHandChange, reservedChange: 0 }];
}
