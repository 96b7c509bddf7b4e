import { readSettings } from "#platform/config/settings";
import type { Runtime } from "#platform/domain/runtime";
import { type Consumer, consumer, type Origin, replacesUpTo } from "#platform/events/consumer";
import { type Order, OrderChangedSchema } from "#proto/orders/v1/order_pb";
import { currencyOf, onePointPerUnit, pointsOf, type Rate } from "./points.js";
import { loyaltySettings } from "./settings.js";
import { appendEntry, findOrders, lockOrCreateAccount, saveOrder, sumEntries } from "./store.js";
import type { Db, Tables } from "./tables.js";

export function createPointsAwarding({ environment, settings }: Runtime<Tables>): Consumer<Tables> {
  const rates =
    readSettings(loyaltySettings, environment).STOA_LOYALTY_POINTS ??
    new Map([[settings.STOA_CURRENCY, onePointPerUnit]]);
  return consumer({
    name: "award-points",
    event: OrderChangedSchema,
    isBatched: true,
    async handle({ sql }, { order }, origin) {
      if (order) {
        await awardPoints(sql, order, { currentRate: rates.get(currencyOf(order)) ?? 0n, origin });
      }
    },
  });
}

/**
 * Appends the difference from what the ledger has for the order, so a missed version costs nothing.
 * An order keeps its first rate: otherwise a refund could take back more than was given.
 */
async function awardPoints(
  db: Db,
  order: Order,
  { currentRate, origin }: { currentRate: Rate; origin: Origin },
): Promise<void> {
  const { id, customerId, version } = order;
  if (!customerId || (await lockOrCreateAccount(db, customerId)).erased) {
    return;
  }
  const [seen] = await findOrders(db, [id]);
  if (seen && seen.version > replacesUpTo(version, origin)) {
    return;
  }
  const rate = seen?.rate ?? currentRate;
  const points = pointsOf(order, rate);
  await saveOrder(db, { id, customerId, version, rate, points });
  const change = points - (await sumEntries(db, { customerId, orderId: id }));
  if (change !== 0n) {
    const reason = change > 0n ? "EARNED" : "REVERSED";
    const cause = { orderId: id, orderNumber: order.number };
    await appendEntry(db, { ...cause, customerId, reason, points: change });
  }
}
