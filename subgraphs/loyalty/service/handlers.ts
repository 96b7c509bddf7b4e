import { z } from "zod";
import {
  accountIdOf,
  anyone,
  maySeeOrder,
  type Principal,
  seesEverything,
} from "#platform/auth/principal";
import { staffRoles } from "#platform/auth/staff-roles";
import { pageByIdInput } from "#platform/db/page";
import type { Runtime } from "#platform/domain/runtime";
import { denial, type Handlers, method } from "#platform/rpc/method";
import { idBatchInput, idInput } from "#platform/validation/ids";
import type { LoyaltyService } from "#proto/loyalty/v1/loyalty_pb";
import { createAuditHandlers } from "./audit.js";
import { toEntry, toEntryPages } from "./messages.js";
import { findAccounts, findOrders, listAllEntries, listEntries } from "./store.js";
import type { Tables } from "./tables.js";

export function createHandlers({ database }: Runtime<Tables>): Handlers<typeof LoyaltyService> {
  return {
    ...createAuditHandlers(database.sql),
    batchGetAccounts: method({
      allow: anyone,
      input: z.object({ customerIds: idBatchInput }),
      async handle({ customerIds }, { principal }) {
        const ids = visibleTo(principal, customerIds);
        const found = await findAccounts(database.sql, ids);
        const balances = new Map(found.map(({ customerId, points }) => [customerId, points]));
        return { accounts: ids.map((id) => ({ customerId: id, points: balances.get(id) ?? 0n })) };
      },
    }),
    batchListEntries: method({
      allow: anyone,
      input: z.object({ ...pageByIdInput, customerIds: idBatchInput }),
      async handle({ customerIds, ...page }, { principal }) {
        const ids = visibleTo(principal, customerIds);
        return { pages: toEntryPages(ids, await listEntries(database.sql, ids, page), page.first) };
      },
    }),
    batchGetOrderPoints: method({
      allow: anyone,
      input: z.object({ orderIds: idBatchInput }),
      async handle({ orderIds }, { principal }) {
        const found = await findOrders(database.sql, orderIds);
        const byId = new Map(found.map((order) => [order.id, order]));
        const orders = orderIds
          .filter((id) => maySeeOrder(principal, { ...byId.get(id), orderId: id }))
          .map((id) => ({ orderId: id, points: byId.get(id)?.points ?? 0n }));
        return { orders };
      },
    }),
    exportEntries: method({
      allow: ["customer", "staff"],
      staff: staffRoles,
      input: z.object({ customerId: idInput }),
      async handle({ customerId }, { principal }) {
        if (principal.id !== customerId) {
          throw denial(principal);
        }
        return { entries: (await listAllEntries(database.sql, customerId)).map(toEntry) };
      },
    }),
  };
}

function visibleTo(principal: Principal, customerIds: string[]): string[] {
  return customerIds.filter((id) => seesEverything(principal) || id === accountIdOf(principal));
}
