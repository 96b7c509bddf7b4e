import { z } from "zod";
import { anyone, maySeeOrder, seesEverything } from "#platform/auth/principal";
import { customerReaders, staffRoles } from "#platform/auth/staff-roles";
import { visibleAccounts } from "#platform/auth/visible-accounts";
import { pageByIdInput, toPage } from "#platform/db/page";
import { exportMethod } from "#platform/domain/personal-data";
import type { Runtime } from "#platform/domain/runtime";
import { money } from "#platform/money/money";
import { method } from "#platform/rpc/method";
import { idBatchInput, idInput } from "#platform/validation/ids";
import { wholeNumber } from "#platform/validation/numbers";
import { filterInput } from "./inputs.js";
import { toOrderMessage, toStuckStep, toTimelineEntry } from "./messages.js";
import type { Order } from "./order.js";
import {
  findTimelines,
  listAllOrdersOf,
  listOrders,
  listOrdersOfEach,
  sumSpending,
} from "./order-queries.js";
import { findOrders } from "./order-store.js";
import { findStuckSagas } from "./saga/store.js";
import { salesByDay, salesInput } from "./sales-by-day.js";
import type { OrdersSettings } from "./settings.js";
import type { Tables } from "./tables.js";
import { watchOrder, watchOrders } from "./watch-orders.js";

export function createReadHandlers(runtime: Runtime<Tables>, settings: OrdersSettings) {
  const { sql } = runtime.database;
  const stuckAfterSeconds = settings.STOA_STUCK_AFTER_SECONDS;
  return {
    batchGetOrders: method({
      allow: anyone,
      input: z.object({ ids: idBatchInput }),
      async handle({ ids }, { principal }) {
        const visible = (await findOrders(sql, ids)).filter(({ id, customerId }) =>
          maySeeOrder(principal, { orderId: id, customerId }),
        );
        return { orders: visible.map(toOrderMessage) };
      },
    }),
    listOrders: method({
      allow: ["customer", "staff", "service"],
      staff: customerReaders,
      input: z.object({ ...pageByIdInput, filter: filterInput }),
      async handle({ filter = {}, ...page }, { principal }) {
        const ownerId = seesEverything(principal) ? undefined : principal.id;
        const rows = await listOrders(sql, { ...page, filter, ownerId, stuckAfterSeconds });
        return toOrderPage(rows, page.first);
      },
    }),
    batchListCustomerOrders: method({
      allow: anyone,
      input: z.object({ ...pageByIdInput, customerIds: idBatchInput }),
      async handle({ customerIds, ...page }, { principal }) {
        const visible = visibleAccounts(principal, [...new Set(customerIds)]);
        const rows = await listOrdersOfEach(sql, visible, page);
        const pages = visible.map((customerId) => {
          const theirs = rows.filter((order) => order.customerId === customerId);
          return { customerId, ...toOrderPage(theirs, page.first) };
        });
        return { pages };
      },
    }),
    exportOrders: exportMethod(async (customerId) => ({
      orders: (await listAllOrdersOf(sql, customerId)).map(toOrderMessage),
    })),
    getSpending: method({
      allow: ["customer", "staff"],
      staff: staffRoles,
      input: z.object({ months: wholeNumber(1, 120).default(12) }),
      handle: async ({ months }, { principal }) => ({
        months: (await sumSpending(sql, principal.id, months)).map((row) => ({
          month: row.month,
          total: money(row.total, row.currency),
          orderCount: row.orders,
        })),
      }),
    }),
    getSalesByDay: method({
      allow: ["staff"],
      staff: customerReaders,
      input: salesInput,
      handle: async (period) => ({ days: await salesByDay(sql, period) }),
    }),
    batchGetTimelines: method({
      allow: anyone,
      input: z.object({ orderIds: idBatchInput }),
      handle: async ({ orderIds }, { principal }) => ({
        entries: (await findTimelines(sql, orderIds))
          .filter((row) => maySeeOrder(principal, row))
          .map((row) => toTimelineEntry(row, seesEverything(principal))),
      }),
    }),
    batchGetStuckSteps: method({
      allow: anyone,
      input: z.object({ orderIds: idBatchInput }),
      async handle({ orderIds }, { principal }) {
        const ids = seesEverything(principal) ? orderIds : [];
        return { steps: (await findStuckSagas(sql, ids, stuckAfterSeconds)).map(toStuckStep) };
      },
    }),
    watchOrder: method({
      allow: anyone,
      input: z.object({ id: idInput }),
      handle: ({ id }, call) => watchOrder(runtime, id, call),
    }),
    watchOrders: method({
      allow: ["customer", "staff"],
      staff: customerReaders,
      input: z.object({}),
      handle: (_input, call) => watchOrders(runtime, call),
    }),
  };
}

function toOrderPage(rows: Order[], first: number) {
  const { nodes, pageInfo } = toPage(rows, first, ({ id }) => id);
  return { orders: nodes.map(toOrderMessage), pageInfo };
}
