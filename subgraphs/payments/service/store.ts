import type { Insertable } from "kysely";
import { compileOnce, deferredWrite, type Given } from "#platform/db/compile-once";
import { isAnyOf, now, secondsFromNow } from "#platform/db/expressions";
import type { PageRequest } from "#platform/db/page";
import type { Payment, PaymentState, Refund, Status } from "./payment.js";
import type { Db, Tables } from "./tables.js";

export function findPayments(db: Db, orderIds: string[]) {
  return db.selectFrom("payments").selectAll().where(isAnyOf("orderId", orderIds)).execute();
}

export function findCustomerPayments(db: Db, customerId: string) {
  return db
    .selectFrom("payments")
    .selectAll()
    .where("customerId", "=", customerId)
    .orderBy("orderId", "desc")
    .execute();
}

export function findOrderOfCharge(db: Db, charge: { provider: string; reference: string }) {
  return db
    .selectFrom("payments")
    .select("orderId")
    .where("provider", "=", charge.provider)
    .where("reference", "=", charge.reference)
    .executeTakeFirst();
}

export function findOrderOfRefund(db: Db, id: string) {
  return db.selectFrom("refunds").select("orderId").where("id", "=", id).executeTakeFirst();
}

export function listPayments(
  db: Db,
  page: PageRequest & { status?: Status; withRefundsToSend?: boolean },
) {
  let query = db.selectFrom("payments").selectAll();
  if (page.after !== undefined) {
    query = query.where("orderId", "<", page.after);
  }
  if (page.status !== undefined) {
    query = query.where("status", "=", page.status);
  }
  if (page.withRefundsToSend !== undefined) {
    const owed = db
      .selectFrom("refunds")
      .select("orderId")
      .where("status", "in", ["TO_SEND", "FAILED"]);
    query = query.where("orderId", page.withRefundsToSend ? "in" : "not in", owed);
  }
  return query
    .orderBy("orderId", "desc")
    .limit(page.first + 1)
    .execute();
}

export function findRefunds(db: Db, orderIds: string[]): Promise<Refund[]> {
  return db
    .selectFrom("refunds")
    .selectAll()
    .where(isAnyOf("orderId", orderIds))
    .orderBy("id")
    .execute();
}

export function findEntries(db: Db, orderIds: string[]) {
  return db
    .selectFrom("paymentEntries")
    .selectAll()
    .where(isAnyOf("orderId", orderIds))
    .orderBy("position")
    .execute();
}

const selectLocked = compileOnce((db: Db, given: Given<{ orderId: string }>) =>
  db.selectFrom("payments").selectAll().where("orderId", "=", given("orderId")).forUpdate(),
);

/** The lock covers the payment's refunds too. */
export async function lockPayment(db: Db, orderId: string): Promise<Payment | undefined> {
  const [row] = await selectLocked(db, { orderId });
  if (!row) {
    return undefined;
  }
  const { checkAt: _checkAt, ...state } = row;
  return { ...state, refunds: state.captured > 0n ? await findRefunds(db, [orderId]) : [] };
}

export function lockDueOrders(db: Db, most: number) {
  return db
    .selectFrom("payments")
    .select("orderId")
    .where("checkAt", "<=", now)
    .orderBy("checkAt")
    .limit(most)
    .forUpdate()
    .skipLocked()
    .execute();
}

export async function scheduleCheck(db: Db, orderId: string, seconds: number | undefined) {
  await db
    .updateTable("payments")
    .set({ checkAt: seconds === undefined ? null : secondsFromNow(seconds) })
    .where("orderId", "=", orderId)
    .execute();
}

const upsertRow = deferredWrite(
  (db: Db, given: Given<PaymentState & { checkInSeconds: number | null }>) => {
    const row = {
      orderNumber: given("orderNumber"),
      customerId: given("customerId"),
      version: given("version"),
      provider: given("provider"),
      token: given("token"),
      reference: given("reference"),
      goal: given("goal"),
      status: given("status"),
      isClosed: given("isClosed"),
      action: given("action"),
      declineMessage: given("declineMessage"),
      currency: given("currency"),
      amount: given("amount"),
      captured: given("captured"),
      refunded: given("refunded"),
      createdAt: given("createdAt"),
      changedAt: given("changedAt"),
      checkAt: secondsFromNow(given("checkInSeconds")),
    };
    return db
      .insertInto("payments")
      .values({ ...row, orderId: given("orderId") })
      .onConflict((conflict) => conflict.column("orderId").doUpdateSet(row));
  },
);

export async function writePayment(db: Db, payment: Payment, checkInSeconds: number | undefined) {
  const { refunds, ...state } = payment;
  await upsertRow(db, { ...state, checkInSeconds: checkInSeconds ?? null });
  if (refunds.length > 0) {
    await db
      .insertInto("refunds")
      .values(refunds)
      .onConflict((conflict) =>
        conflict.column("id").doUpdateSet(({ ref }) => ({
          status: ref("excluded.status"),
          reference: ref("excluded.reference"),
          failureReason: ref("excluded.failureReason"),
        })),
      )
      .execute();
  }
}

type NewEntry = Insertable<Omit<Tables["paymentEntries"], "position" | "at">>;

export const insertEntry = deferredWrite((db: Db, given: Given<NewEntry>) =>
  db.insertInto("paymentEntries").values({
    id: given("id"),
    orderId: given("orderId"),
    kind: given("kind"),
    amount: given("amount"),
    refundId: given("refundId"),
    staffId: given("staffId"),
    reference: given("reference"),
  }),
);

export async function insertEarlyReversal(db: Db, orderId: string): Promise<void> {
  await db
    .insertInto("earlyReversals")
    .values({ orderId })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

const selectEarlyReversal = compileOnce((db: Db, given: Given<{ orderId: string }>) =>
  db.selectFrom("earlyReversals").select("orderId").where("orderId", "=", given("orderId")),
);

export async function hasEarlyReversal(db: Db, orderId: string): Promise<boolean> {
  return (await selectEarlyReversal(db, { orderId })).length > 0;
}
