import { type Insertable, type Selectable, sql, type UpdateObject } from "kysely";
import { compileOnce, deferredWrite, type Given } from "#platform/db/compile-once";
import { jsonFrom, now, secondsFromNow } from "#platform/db/expressions";
import type { PageRequest } from "#platform/db/page";
import { newId } from "#platform/validation/ids";
import type { Letter } from "../notices/letter.js";
import type { Db, Tables } from "../tables.js";

export type Mail = Selectable<Tables["mailMessages"]>;
export type MailOutcome = UpdateObject<Tables, "mailMessages">;

type NewMail = Pick<
  Insertable<Tables["mailMessages"]>,
  "customerId" | "orderId" | "resetId" | "kind" | "recipient" | "recipientName"
>;

const insertRow = deferredWrite((db: Db, given: Given<NewMail & { id: string; letter: string }>) =>
  db
    .insertInto("mailMessages")
    .values({
      id: given("id"),
      customerId: given("customerId"),
      orderId: given("orderId"),
      resetId: given("resetId"),
      kind: given("kind"),
      recipient: given("recipient"),
      recipientName: given("recipientName"),
      letter: jsonFrom<Letter>(given("letter")),
    })
    .onConflict((conflict) => conflict.column("resetId").doNothing()),
);

/** A password reset is queued once. */
export function queueMail(db: Db, mail: NewMail & { letter: Letter }): Promise<void> {
  return insertRow(db, { ...mail, id: newId("mail"), letter: JSON.stringify(mail.letter) });
}

const leaseOldest = compileOnce((db: Db, given: Given<{ seconds: number }>) => {
  const due = db
    .selectFrom("mailMessages")
    .select("id")
    // As a literal, so that a plan for all values can use the index of pending mail.
    .where("status", "=", sql.lit("PENDING"))
    .where("nextAttemptAt", "<=", now)
    .where("leasedUntil", "<=", now)
    .orderBy("nextAttemptAt")
    .orderBy("id")
    .limit(sql.lit(1))
    .forUpdate()
    .skipLocked();
  return db
    .updateTable("mailMessages")
    .set({ leasedUntil: secondsFromNow(given("seconds")), attemptCount: sql`attempt_count + 1` })
    .where("id", "=", due)
    .returningAll();
});

/** Takes the mail that has been due longest. If its sender dies, the lease runs out. */
export async function leaseDueMail(db: Db, seconds: number): Promise<Mail | undefined> {
  return (await leaseOldest(db, { seconds })).at(0);
}

/** Ends a lease. False if the mail is gone, or another sender has taken it since. */
export async function settleMail(db: Db, mail: Mail, outcome: MailOutcome): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable("mailMessages")
    .set({ ...outcome, leasedUntil: now })
    .where("id", "=", mail.id)
    .where("attemptCount", "=", mail.attemptCount)
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0n;
}

/** Undefined unless the mail was FAILED or PENDING. */
export function makeMailDue(db: Db, id: string): Promise<Mail | undefined> {
  return db
    .updateTable("mailMessages")
    .set({ status: "PENDING", nextAttemptAt: now })
    .where("id", "=", id)
    .where("status", "in", ["FAILED", "PENDING"])
    .returningAll()
    .executeTakeFirst();
}

export function findMail(db: Db, id: string): Promise<Mail | undefined> {
  return newestFirst(db).where("id", "=", id).executeTakeFirst();
}

export function findMailOf(db: Db, customerId: string): Promise<Mail[]> {
  return newestFirst(db).where("customerId", "=", customerId).execute();
}

export function listMail(
  db: Db,
  page: PageRequest & { status?: Mail["status"]; orderId?: string },
): Promise<Mail[]> {
  let query = newestFirst(db);
  if (page.after !== undefined) {
    query = query.where("id", "<", page.after);
  }
  if (page.status !== undefined) {
    query = query.where("status", "=", page.status);
  }
  if (page.orderId !== undefined) {
    query = query.where("orderId", "=", page.orderId);
  }
  return query.limit(page.first + 1).execute();
}

function newestFirst(db: Db) {
  return db.selectFrom("mailMessages").selectAll().orderBy("id", "desc");
}
