import type { OrderAudit } from "#proto/orders/v1/audit_pb";
import { type Mismatch, mismatchUnless } from "../check.js";
import { describeOrder, stageOf } from "./order-stage.js";

export function judgeSagas(audit: OrderAudit): Mismatch[] {
  const { order, sagas } = audit;
  const stuckSteps = sagas.flatMap(
    ({ stuck, nextStep, attemptCount, lastError = "It is overdue." }) =>
      mismatchUnless(!stuck, `the step ${nextStep}`, {
        expected: "done",
        actual: `stuck after ${attemptCount} attempts: ${lastError}`,
      }),
  );
  return [
    ...stuckSteps,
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

function isUnfinished({ order, paid }: OrderAudit): boolean {
  if (!order) {
    return false;
  }
  const owesRefund = order.refunds.some(({ completedAt }) => !completedAt);
  return owesRefund || (stageOf(order) !== "closed" && !paid);
}
