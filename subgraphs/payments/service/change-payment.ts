import { isDeepStrictEqual } from "node:util";
import type { Transaction } from "#platform/db/database";
import { notFound } from "#platform/rpc/not-found";
import { newId } from "#platform/validation/ids";
import { PaymentChangedSchema } from "#proto/payments/v1/payments_pb";
import type { Context } from "./context.js";
import { entriesBetween } from "./ledger.js";
import { toPaymentWithoutSecret } from "./messages.js";
import { secondsUntilCheck } from "./next-step.js";
import type { Payment } from "./payment.js";
import { insertEntry, lockPayment, writePayment } from "./store.js";
import type { Tables } from "./tables.js";

export interface StaffNote {
  staffId: string;
  reference?: string;
}

/** Applies a rule to the payment as it is now, under its lock. */
export function changePayment(
  context: Context,
  change: { orderId: string; note?: StaffNote; apply(payment: Payment): Payment },
): Promise<Payment> {
  const { orderId, note, apply } = change;
  return context.database.transaction(async (transaction) => {
    const before = await lockPayment(transaction.sql, orderId);
    if (!before) {
      throw notFound("payment", ["orderId"]);
    }
    return savePayment(context, transaction, { before, after: apply(before), note });
  });
}

export function readPayment(context: Context, orderId: string): Promise<Payment> {
  return changePayment(context, { orderId, apply: (payment) => payment });
}

/** The one way that a payment changes: its row, ledger, event and next check move together. */
export async function savePayment(
  { checkSeconds }: Context,
  { sql, emit }: Transaction<Tables>,
  { before, after, note }: { before?: Payment; after: Payment; note?: StaffNote },
): Promise<Payment> {
  if (isDeepStrictEqual(before, after)) {
    return after;
  }
  const { orderId } = after;
  const entries = entriesBetween(before, after);
  const version = entries.length > 0 ? after.version + 1 : after.version;
  const saved = { ...after, version, changedAt: new Date() };
  await writePayment(sql, saved, secondsUntilCheck(saved, checkSeconds));
  for (const entry of entries) {
    await insertEntry(sql, { ...entry, ...note, orderId, id: newId("entry") });
  }
  if (entries.length > 0) {
    const payment = toPaymentWithoutSecret(saved);
    emit(PaymentChangedSchema, orderId, { payment, staffId: note?.staffId });
  }
  return saved;
}
