import type { Transaction } from "#platform/db/database";
import type { Worker } from "#platform/runtime/worker";
import type { MailFolder } from "./mail/folder.js";
import type { Tables } from "./tables.js";

/** What lies past the database: the senders to wake after a commit, and the mail on disk. */
export interface Outlets {
  mailSender: Pick<Worker, "wake">;
  webhookSender: Pick<Worker, "wake">;
  mailFolder: MailFolder;
}

/** What an event is handled with: its transaction, the outlets, and when it was written. */
export interface EventContext extends Transaction<Tables>, Outlets {
  time: Date;
}
