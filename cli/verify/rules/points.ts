import type { AccountAudit, AwardAudit } from "#proto/loyalty/v1/audit_pb";
import type { OrderAudit } from "#proto/orders/v1/audit_pb";
import { pointsOf } from "../../../subgraphs/loyalty/service/points.js";
import { compare, type Mismatch, mismatchUnless } from "../check.js";
import { describeOrder, stageOf } from "./order-stage.js";

export function judgeAccount({ points, ledgerPoints, orderPoints }: AccountAudit): Mismatch[] {
  return [
    ...compare("the balance, by the ledger", { expected: ledgerPoints, actual: points }),
    ...compare("the balance, by its orders", { expected: orderPoints, actual: points }),
  ];
}

export function judgeAward(audit?: OrderAudit, award?: AwardAudit): Mismatch[] {
  const order = audit?.order;
  const earner = audit?.erased ? undefined : order?.customerId;
  const what = `points for ${describeOrder(order)}`;
  if (!award) {
    // Only loyalty knows the rate, so there is no figure to expect.
    return order && earner
      ? mismatchUnless(stageOf(order) !== "standing", what, {
          expected: "an award",
          actual: "none",
          relatedIds: [earner],
        })
      : [];
  }
  const { customerId, rate, points } = award;
  return [
    ...compare("who has the order's points", { expected: earner ?? "nobody", actual: customerId }),
    ...compare(what, {
      expected: order ? pointsOf(order, rate) : 0,
      actual: points,
      relatedIds: [customerId],
    }),
  ];
}
