import { isInScan } from "#platform/db/scan";
import { republishMethod } from "#platform/events/republish";
import { PaymentChangedSchema } from "#proto/payments/v1/payments_pb";
import { toPaymentWithoutSecret } from "./messages.js";
import type { Db } from "./tables.js";

export function createRepublisher(db: Db) {
  return republishMethod(db, {
    event: PaymentChangedSchema,
    list: (page) =>
      db
        .selectFrom("payments")
        .selectAll()
        .where(isInScan("orderId", page))
        .orderBy("orderId")
        .limit(page.first + 1)
        .execute(),
    idOf: ({ orderId }) => orderId,
    toEvent: (payment) => ({ payment: toPaymentWithoutSecret(payment) }),
  });
}
