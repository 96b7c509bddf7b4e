import { z } from "zod";
import { accountIdOf, anyone, type Principal } from "#platform/auth/principal";
import { staffRoles } from "#platform/auth/staff-roles";
import { pageByIdInput, toPage } from "#platform/db/page";
import { method } from "#platform/rpc/method";
import { idBatchInput } from "#platform/validation/ids";
import type { Db } from "../tables.js";
import { toNotification } from "./messages.js";
import { countUnread, listNotifications, markRead } from "./store.js";

export function createInboxHandlers(db: Db) {
  return {
    batchListNotifications: method({
      allow: anyone,
      input: z.object({ ...pageByIdInput, customerIds: idBatchInput, unreadOnly: z.boolean() }),
      async handle({ customerIds, ...page }, { principal }) {
        const customerId = ownIdAmong(customerIds, principal);
        if (customerId === undefined) {
          return { pages: [] };
        }
        const rows = await listNotifications(db, { ...page, customerId });
        const { nodes, pageInfo } = toPage(rows, page.first, ({ id }) => id);
        return { pages: [{ customerId, notifications: nodes.map(toNotification), pageInfo }] };
      },
    }),
    batchCountUnread: method({
      allow: anyone,
      input: z.object({ customerIds: idBatchInput }),
      async handle({ customerIds }, { principal }) {
        const customerId = ownIdAmong(customerIds, principal);
        if (customerId === undefined) {
          return { counts: [] };
        }
        return { counts: [{ customerId, count: await countUnread(db, customerId) }] };
      },
    }),
    markNotificationsRead: method({
      allow: ["customer", "staff"],
      staff: staffRoles,
      input: z.object({ ids: idBatchInput, all: z.boolean() }),
      async handle({ ids, all }, { principal }) {
        await markRead(db, principal.id, all ? undefined : ids);
        return { unreadCount: await countUnread(db, principal.id) };
      },
    }),
  };
}

/** Nobody reads another's inbox, not even staff, so a batch holds at most one. */
function ownIdAmong(customerIds: string[], principal: Principal): string | undefined {
  return customerIds.find((id) => id === accountIdOf(principal));
}
