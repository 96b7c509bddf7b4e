import { z } from "zod";
import { anyone, maySeeOrder, seesEverything, tokenRoles } from "#platform/auth/principal";
import { customerReaders } from "#platform/auth/staff-roles";
import { pageByIdInput, toPage } from "#platform/db/page";
import { exportMethod } from "#platform/domain/personal-data";
import { exactMoneyInput } from "#platform/money/input";
import { optionalEnumInput } from "#platform/rpc/enums";
import { type Handlers, method } from "#platform/rpc/method";
import { idBatchInput, idInput } from "#platform/validation/ids";
import { idempotencyKeyInput, optionalText, text } from "#platform/validation/text";
import { PaymentStatus, type PaymentsService } from "#proto/payments/v1/payments_pb";
import { authorizePayment, offeredProviders } from "./authorize-payment.js";
import { capturePayment } from "./capture-payment.js";
import { completeTestChallenge } from "./complete-test-challenge.js";
import type { Context } from "./context.js";
import { markPaymentReceived, markRefundSent } from "./mark-transfers.js";
import { toPayment } from "./messages.js";
import { readHistories } from "./read-histories.js";
import { refundPayment } from "./refund-payment.js";
import { createRepublisher } from "./republish.js";
import { reversePayment } from "./reverse-payment.js";
import { findCustomerPayments, findPayments, listPayments } from "./store.js";

const amountInput = exactMoneyInput.refine(({ minorUnits }) => minorUnits > 0n, {
  error: "Use an amount above zero.",
});

export function createHandlers(context: Context): Handlers<typeof PaymentsService> {
  const { sql } = context.database;
  return {
    republishEvents: createRepublisher(sql),
    authorizePayment: method({
      allow: ["service"],
      input: z.object({
        orderId: idInput.min(1),
        orderNumber: text(),
        customerId: idInput.optional(),
        amount: amountInput,
        provider: text(),
        token: optionalText(),
      }),
      handle: async (input) => ({ payment: toPayment(await authorizePayment(context, input)) }),
    }),
    capturePayment: method({
      allow: ["service"],
      input: z.object({ orderId: idInput }),
      handle: async ({ orderId }) => ({
        payment: toPayment(await capturePayment(context, orderId)),
      }),
    }),
    reversePayment: method({
      allow: ["service"],
      input: z.object({ orderId: idInput.min(1) }),
      async handle({ orderId }) {
        const payment = await reversePayment(context, orderId);
        return { payment: payment && toPayment(payment) };
      },
    }),
    refundPayment: method({
      allow: ["service"],
      input: z.object({
        orderId: idInput,
        idempotencyKey: idempotencyKeyInput,
        amount: amountInput,
      }),
      handle: async (input) => ({ payment: toPayment(await refundPayment(context, input)) }),
    }),
    listPaymentProviders: method({
      allow: anyone,
      input: z.object({}),
      handle: async () => ({ providers: offeredProviders(context) }),
    }),
    batchGetPayments: method({
      allow: anyone,
      input: z.object({ orderIds: idBatchInput }),
      async handle({ orderIds }, { principal }) {
        const found = await findPayments(sql, orderIds);
        const visible = found.filter((payment) => maySeeOrder(principal, payment));
        return { payments: visible.map(toPayment) };
      },
    }),
    batchGetPaymentHistories: method({
      allow: anyone,
      input: z.object({ orderIds: idBatchInput }),
      handle: async ({ orderIds }, { principal }) => ({
        histories: seesEverything(principal) ? await readHistories(sql, orderIds) : [],
      }),
    }),
    completeTestChallenge: method({
      allow: tokenRoles,
      staff: ["ADMIN"],
      input: z.object({ orderId: idInput, approve: z.boolean().default(true) }),
      handle: async (input, { principal }) => ({
        payment: toPayment(await completeTestChallenge(context, input, principal)),
      }),
    }),
    exportPayments: exportMethod(async (customerId) => ({
      payments: (await findCustomerPayments(sql, customerId)).map(toPayment),
    })),
    listPayments: method({
      allow: ["staff"],
      staff: customerReaders,
      input: z.object({
        ...pageByIdInput,
        filter: z
          .object({
            status: optionalEnumInput(PaymentStatus),
            withRefundsToSend: z.boolean().optional(),
          })
          .optional(),
      }),
      async handle({ filter, ...page }) {
        const rows = await listPayments(sql, { ...page, ...filter });
        const { nodes, pageInfo } = toPage(rows, page.first, ({ orderId }) => orderId);
        return { payments: nodes.map(toPayment), pageInfo };
      },
    }),
    markPaymentReceived: method({
      allow: ["staff"],
      staff: ["SUPPORT"],
      input: z.object({ orderId: idInput, reference: optionalText() }),
      async handle({ orderId, reference }, { principal }) {
        const note = { staffId: principal.id, reference };
        return { payment: toPayment(await markPaymentReceived(context, orderId, note)) };
      },
    }),
    markRefundSent: method({
      allow: ["staff"],
      staff: ["SUPPORT"],
      input: z.object({ refundId: idInput, reference: optionalText() }),
      async handle({ refundId, reference }, { principal }) {
        const note = { staffId: principal.id, reference };
        return { payment: toPayment(await markRefundSent(context, refundId, note)) };
      },
    }),
  };
}
