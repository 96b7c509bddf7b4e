import { createWorker, type Worker } from "#platform/runtime/worker";
import { tryToAdvance } from "./advance-payment.js";
import type { Context } from "./context.js";
import { secondsUntilCheck } from "./next-step.js";
import type { Payment } from "./payment.js";
import { lockDueOrders, lockPayment, scheduleCheck } from "./store.js";

const batchSize = 5;

/** Finishes what a crash or an outage left open, and learns what a lost webhook would have told. */
export function createReconciler(context: Context): Worker {
  return createWorker({
    name: "reconcile-payments",
    intervalMs: 1000,
    async run() {
      const due = await claimDuePayments(context);
      await Promise.all(due.map((payment) => tryToAdvance(context, payment, { lookUp: true })));
      return due.length === batchSize;
    },
  });
}

/** The next check is set first, so a payment that keeps failing does not block the rest. */
function claimDuePayments({ database, checkSeconds }: Context): Promise<Payment[]> {
  return database.transaction(async ({ sql }) => {
    const claimed: Payment[] = [];
    for (const { orderId } of await lockDueOrders(sql, batchSize)) {
      const payment = await lockPayment(sql, orderId);
      if (payment) {
        await scheduleCheck(sql, orderId, secondsUntilCheck(payment, checkSeconds));
        claimed.push(payment);
      }
    }
    return claimed;
  });
}
