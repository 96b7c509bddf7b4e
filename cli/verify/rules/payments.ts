import { formatMoney, money, sum } from "#platform/money/money";
import type { Money } from "#proto/common/v1/money_pb";
import type { OrderAudit } from "#proto/orders/v1/audit_pb";
import type { Order } from "#proto/orders/v1/order_pb";
import { type Payment, PaymentStatus } from "#proto/payments/v1/payments_pb";
import { type Mismatch, mismatchUnless } from "../check.js";
import { describeOrder, stageOf } from "./order-stage.js";

type Amount = Pick<Money, "minorUnits" | "currency">;

const openStatuses = [
  PaymentStatus.PENDING,
  PaymentStatus.REQUIRES_ACTION,
  PaymentStatus.AUTHORIZED,
];

export function judgePayment(audit?: OrderAudit, payment?: Payment): Mismatch[] {
  const order = audit?.order;
  const total = order?.totals?.total;
  if (!order || !total) {
    return payment ? judgeUndone(undefined, payment) : [];
  }
  const stage = stageOf(order);
  const completed = order.refunds.filter(({ completedAt }) => completedAt);
  const refunds = sum(completed.map(({ amount }) => amount?.minorUnits ?? 0n));
  const isDue = stage === "standing" || audit.paid;
  return [
    ...(payment ? compareMoney("the payment's amount", total, payment.amount) : []),
    ...(isDue ? compareMoney("money captured", total, payment?.captured) : []),
    // Undoing an unpaid order may return money that the order never knew of.
    ...(isDue || stage === "opening"
      ? compareMoney("money refunded", money(refunds, total.currency), payment?.refunded)
      : []),
    ...(payment && stage === "closed" ? judgeUndone(order, payment) : []),
  ];
}

function judgeUndone(order: Order | undefined, payment: Payment): Mismatch[] {
  const { status, amount, captured, refunded } = payment;
  const currency = amount?.currency ?? "";
  const kept = money((captured?.minorUnits ?? 0n) - (refunded?.minorUnits ?? 0n), currency);
  return [
    ...compareMoney(`money kept for ${describeOrder(order)}`, money(0n, currency), kept),
    ...mismatchUnless(!openStatuses.includes(status), `the payment of ${describeOrder(order)}`, {
      expected: "VOIDED, DECLINED or refunded",
      actual: PaymentStatus[status],
    }),
  ];
}

function compareMoney(what: string, expected: Amount, given?: Amount): Mismatch[] {
  const actual = given ?? money(0n, expected.currency);
  const isSame = actual.minorUnits === expected.minorUnits && actual.currency === expected.currency;
  return isSame ? [] : [{ what, expected: formatMoney(expected), actual: formatMoney(actual) }];
}
