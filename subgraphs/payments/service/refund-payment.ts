import { reusedKey } from "#platform/idempotency/keyed-request";
import { formatMoney, type Money, money } from "#platform/money/money";
import { refuse } from "#platform/rpc/refusal";
import { advancePayment } from "./advance-payment.js";
import { changePayment } from "./change-payment.js";
import type { Context } from "./context.js";
import { isReturned, type Payment, refundableOf, withRefund } from "./payment.js";
import { refundUnfinished } from "./unfinished.js";

interface RefundRequest {
  orderId: string;
  idempotencyKey: string;
  amount: Money;
}

export async function refundPayment(context: Context, request: RefundRequest) {
  const wanted = await changePayment(context, {
    orderId: request.orderId,
    apply: (payment) => withRequest(payment, request),
  });
  const payment = await advancePayment(context, wanted, { lookUp: false });
  const own = payment.refunds.filter((refund) => refund.idempotencyKey === request.idempotencyKey);
  if (!own.every(isReturned)) {
    throw refundUnfinished(own);
  }
  return payment;
}

function withRequest(payment: Payment, request: RefundRequest): Payment {
  const { idempotencyKey, amount } = request;
  if (amount.currency !== payment.currency) {
    throw refuse("INVALID", ["amount", "currency"], `This payment is in ${payment.currency}.`);
  }
  const earlier = payment.refunds.find((refund) => refund.idempotencyKey === idempotencyKey);
  if (earlier && earlier.amount !== amount.minorUnits) {
    throw reusedKey();
  }
  if (earlier) {
    return payment;
  }
  const left = money(refundableOf(payment), payment.currency);
  if (amount.minorUnits > left.minorUnits) {
    throw refuse("CONFLICT", ["amount"], `Only ${formatMoney(left)} is left to refund.`);
  }
  return withRefund(payment, { idempotencyKey, amount: amount.minorUnits });
}
