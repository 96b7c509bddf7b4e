import type { GraphContext } from "#platform/domain/define-domain";
import type * as history from "#proto/payments/v1/history_pb";
import type * as messages from "#proto/payments/v1/payments_pb";
import type { Loaders } from "./loaders.js";

export type Context = GraphContext<typeof messages.PaymentsService, Loaders>;

export type Order = { id: string };
export type PersonalData = { customerId: string };
export type Payment = messages.Payment;
export type PaymentAction = messages.PaymentAction;
export type PaymentEntry = history.PaymentEntry;
export type PaymentRefund = history.PaymentRefund;
