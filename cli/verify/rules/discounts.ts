import type { OrderAudit } from "#proto/orders/v1/audit_pb";
import { OrderStatus } from "#proto/orders/v1/order_pb";
import type { DiscountAudit, RedemptionAudit } from "#proto/pricing/v1/audit_pb";
import { compare, type Mismatch, mismatchUnless } from "../check.js";
import { describeOrder, stageOf } from "./order-stage.js";

export function judgeDiscount(discount: DiscountAudit): Mismatch[] {
  const { redemptions, topBuyerOrderIds: orderIds } = discount;
  const { usageLimit = Infinity, perCustomerLimit = Infinity } = discount;
  return [
    ...compare("times used, by the redemptions", {
      expected: redemptions,
      actual: discount.timesUsed,
    }),
    ...mismatchUnless(redemptions <= usageLimit || !discount.usedUnderTheseLimits, "uses in all", {
      expected: `at most ${usageLimit}`,
      actual: redemptions,
    }),
    ...mismatchUnless(orderIds.length <= perCustomerLimit, "uses by one buyer", {
      expected: `at most ${perCustomerLimit}`,
      actual: orderIds.length,
      relatedIds: orderIds,
    }),
  ];
}

export function judgeRedemption(audit?: OrderAudit, redemption?: RedemptionAudit): Mismatch[] {
  const order = audit?.order;
  if (order?.status === OrderStatus.PENDING && !redemption) {
    return [];
  }
  const used = order && stageOf(order) !== "closed" ? audit.discountId : undefined;
  return compare(`the discount redeemed for ${describeOrder(order)}`, {
    expected: used ?? "none",
    actual: redemption?.discountId ?? "none",
  });
}
