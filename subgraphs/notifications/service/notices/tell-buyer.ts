import { addNotification } from "../inbox/store.js";
import { queueMail } from "../mail/store.js";
import type { EventContext } from "../outlets.js";
import { findContact, findShipments } from "../replicas/store.js";
import { dueNotices, type OrderFacts } from "./due-notices.js";
import { bodyOf } from "./letter.js";
import { findToldKeys, recordToldKeys } from "./store.js";

/** Makes each notice that is due, as mail and in a customer's inbox. The order must be locked. */
export async function tellBuyer(
  context: EventContext,
  facts: Omit<OrderFacts, "shipments">,
): Promise<void> {
  const db = context.sql;
  const { id: orderId, customerId, email: recipient } = facts.order;
  const [shipments, told] = await Promise.all([
    findShipments(db, orderId),
    findToldKeys(db, orderId),
  ]);
  const notices = dueNotices({ ...facts, shipments }, told);
  if (notices.length === 0) {
    return;
  }
  const keys = notices.flatMap(({ key, covers = [] }) => [key, ...covers]);
  await recordToldKeys(db, { orderId, keys });
  // These may have gone out before this database lost track of them, so they count as told.
  if (context.isRepublished) {
    return;
  }
  const recipientName = customerId && (await findContact(db, customerId))?.name;
  for (const { kind, letter } of notices) {
    await queueMail(db, { orderId, customerId, kind, letter, recipient, recipientName });
    if (customerId) {
      const { title } = letter;
      await addNotification(db, { orderId, customerId, kind, title, body: bodyOf(letter) });
    }
  }
  context.afterCommit(context.mailSender.wake);
}
