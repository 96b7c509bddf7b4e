import { lockKey } from "#platform/db/locks";
import { advancePayment } from "./advance-payment.js";
import { savePayment } from "./change-payment.js";
import type { Context } from "./context.js";
import { type Payment, withReversalWanted } from "./payment.js";
import { insertEarlyReversal, lockPayment } from "./store.js";
import { refundUnfinished } from "./unfinished.js";

export async function reversePayment(context: Context, orderId: string) {
  const wanted = await recordReversal(context, orderId);
  const payment = wanted && (await advancePayment(context, wanted, { lookUp: false }));
  if (payment && (!payment.isClosed || payment.refunded < payment.captured)) {
    throw refundUnfinished(payment.refunds);
  }
  return payment;
}

/** A reversal can overtake the authorization that it undoes, so it leaves a row for that to find. */
function recordReversal(context: Context, orderId: string): Promise<Payment | undefined> {
  return context.database.transaction(async (transaction) => {
    await lockKey(transaction.sql, orderId);
    const before = await lockPayment(transaction.sql, orderId);
    if (!before) {
      await insertEarlyReversal(transaction.sql, orderId);
      return undefined;
    }
    return savePayment(context, transaction, { before, after: withReversalWanted(before) });
  });
}
