import type { Database } from "#platform/db/database";
import { exportMethod } from "#platform/domain/personal-data";
import type { Handlers } from "#platform/rpc/method";
import type { NotificationsService } from "#proto/notifications/v1/notifications_pb";
import { createInboxHandlers } from "./inbox/handlers.js";
import { createMailHandlers } from "./mail/handlers.js";
import type { Outlets } from "./outlets.js";
import { readPersonalData } from "./personal-data.js";
import type { Settings } from "./settings.js";
import type { Tables } from "./tables.js";
import { createDeliveryHandlers } from "./webhooks/delivery-handlers.js";
import { createEndpointHandlers } from "./webhooks/endpoint-handlers.js";

export function createHandlers(
  database: Database<Tables>,
  { settings, outlets }: { settings: Settings; outlets: Outlets },
): Handlers<typeof NotificationsService> {
  return {
    ...createInboxHandlers(database.sql),
    ...createMailHandlers(database.sql, outlets),
    ...createEndpointHandlers(database, settings),
    ...createDeliveryHandlers(database.sql, outlets),
    exportNotifications: exportMethod(async (customerId) => ({
      data: await readPersonalData(database.sql, customerId),
    })),
  };
}
