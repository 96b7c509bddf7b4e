import type { OrderAudit } from "#proto/orders/v1/audit_pb";
import { type Mismatch, mismatchUnless } from "../check.js";
import { describeOrder, stageOf } from "./order-stage.js";

export function judgeSagas(audit: OrderAudit): Mismatch[] {
  const { order, sagas } = audit;
  const stuck = sagas.flatMap(({ isStuck, nextStep, attempts, lastError = "It is overdue." }) =>
    mismatchUnless(!isStuck, `the step ${nextStep}`, {
      expected: "done",
      actual: `stuck after ${attempts} attempts: ${lastError}`,
    }),
  );
  return [
    ...stuck,
    ...mismatchUnless(
      sagas.length > 0 || !isUnfinished(audit),
      `sagas to finish ${describeOrder(order)}`,
      {
        expected: "at least 1",
        actual: 0,
      },
    ),
  ];
}

function isUnfinished({ order, isPaid }: OrderAudit): boolean {
  if (!order) {
    return false;
  }
  const owesRefund = order.refunds.some(({ completedAt }) => !completedAt);
  return owesRefund || (stageOf(order) !== "closed" && !isPaid);
}
