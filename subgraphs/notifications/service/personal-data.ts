import { toNotification } from "./inbox/messages.js";
import { findAllNotifications } from "./inbox/store.js";
import { toMailMessage } from "./mail/messages.js";
import { findMailOf } from "./mail/store.js";
import { findContact } from "./replicas/store.js";
import type { Db } from "./tables.js";
import { findPayloadsAbout } from "./webhooks/delivery-store.js";

export async function readPersonalData(db: Db, customerId: string) {
  const contact = await findContact(db, customerId);
  const inbox = await findAllNotifications(db, customerId);
  const mail = await findMailOf(db, customerId);
  return {
    name: contact?.name ?? undefined,
    email: contact?.email ?? undefined,
    inbox: inbox.map(toNotification),
    // An error may name the shop's own servers.
    mail: mail.map((row) => toMailMessage({ ...row, lastError: null })),
    webhookPayloads: await findPayloadsAbout(db, customerId),
  };
}
