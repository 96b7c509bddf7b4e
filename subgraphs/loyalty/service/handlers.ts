import { z } from "zod";
import { anyone, maySeeOrder } from "#platform/auth/principal";
import { visibleAccounts } from "#platform/auth/visible-accounts";
import { pageByIdInput } from "#platform/db/page";
import { exportMethod } from "#platform/domain/personal-data";
import type { Runtime } from "#platform/domain/runtime";
import { type Handlers, method } from "#platform/rpc/method";
import { idBatchInput } from "#platform/validation/ids";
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
        const ids = visibleAccounts(principal, customerIds);
        const found = await findAccounts(database.sql, ids);
        const balances = new Map(found.map(({ customerId, points }) => [customerId, points]));
        return { accounts: ids.map((id) => ({ customerId: id, points: balances.get(id) ?? 0n })) };
      },
    }),
    batchListEntries: method({
      allow: anyone,
      input: z.object({ ...pageByIdInput, customerIds: idBatchInput }),
      async handle({ customerIds, ...page }, { principal }) {
        const ids = visibleAccounts(principal, customerIds);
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
    exportEntries: exportMethod(async (customerId) => ({
      entries: (await listAllEntries(database.sql, customerId)).map(toEntry),
    })),
  };
}
