import type { Database } from "#platform/db/database";
import { secondsFromNow } from "#platform/db/expressions";
import { createWorker, type Worker } from "#platform/runtime/worker";
import type { MailFolder } from "./mail/folder.js";
import type { Settings } from "./settings.js";
import type { Db, Tables } from "./tables.js";

const batchSize = 500;

export function createLogPruner(
  database: Database<Tables>,
  { settings, mailFolder }: { settings: Settings; mailFolder: MailFolder },
): Worker {
  const seconds = settings.STOA_DELIVERY_LOG_SECONDS;
  return createWorker({
    name: "prune-logs",
    intervalMs: 3_600_000,
    run: () =>
      database.transaction(async ({ sql: db }) => {
        const mail = await deleteOlder(db, "mailMessages", seconds);
        const deliveries = await deleteOlder(db, "webhookDeliveries", seconds);
        // A file without its row could no longer be erased.
        await mailFolder.remove(mail.map(({ id }) => id));
        return mail.length === batchSize || deliveries.length === batchSize;
      }),
  });
}

function deleteOlder(db: Db, table: "mailMessages" | "webhookDeliveries", seconds: number) {
  const old = db
    .selectFrom(table)
    .select("id")
    .where("createdAt", "<", secondsFromNow(-seconds))
    .limit(batchSize)
    .forUpdate()
    .skipLocked();
  return db.deleteFrom(table).where("id", "in", old).returning("id").execute();
}
