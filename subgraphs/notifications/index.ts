import { readSettings } from "#platform/config/settings";
import { defineDomain } from "#platform/domain/define-domain";
import type { Runtime } from "#platform/domain/runtime";
import { NotificationsService } from "#proto/notifications/v1/notifications_pb";
import { createLoaders } from "./graph/loaders.js";
import { resolvers } from "./graph/resolvers.js";
import { createConsumers } from "./service/consumers.js";
import { createHandlers } from "./service/handlers.js";
import { createMailFolder } from "./service/mail/folder.js";
import { createMailSender } from "./service/mail/send-mail.js";
import type { Outlets } from "./service/outlets.js";
import { createLogPruner } from "./service/prune-logs.js";
import { notificationsSettings } from "./service/settings.js";
import type { Tables } from "./service/tables.js";
import { createWebhookSender } from "./service/webhooks/send-webhooks.js";

export default defineDomain({
  service: NotificationsService,
  folder: new URL(".", import.meta.url),
  graph: { resolvers, createLoaders },
  backend(runtime: Runtime<Tables>) {
    const settings = readSettings(notificationsSettings, runtime.environment);
    const mailFolder = createMailFolder(settings.STOA_DATA_DIR);
    const mailSender = createMailSender(runtime, { settings, mailFolder });
    const webhookSender = createWebhookSender(runtime, settings);
    const outlets: Outlets = { mailFolder, mailSender, webhookSender };
    const pruner = createLogPruner(runtime.database, { settings, mailFolder });
    return {
      handlers: createHandlers(runtime.database, { settings, outlets }),
      consumers: createConsumers(outlets),
      workers: [mailSender, webhookSender, pruner],
    };
  },
});
