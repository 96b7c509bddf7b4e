import type { Transaction } from "#platform/db/database";
import type { Origin } from "#platform/events/consumer";
import type { Worker } from "#platform/runtime/worker";
import type { MailFolder } from "./mail/folder.js";
import type { Tables } from "./tables.js";

/** What lies past the database: the senders to wake after a commit, and the mail on disk. */
export interface Outlets {
  mailSender: Pick<Worker, "wake">;
  webhookSender: Pick<Worker, "wake">;
  mailFolder: MailFolder;
}

/** What an event is handled with: its transaction, the outlets, and where it came from. */
export interface EventContext extends Transaction<Tables>, Outlets, Origin {}
