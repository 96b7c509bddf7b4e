import type { IncomingMessage } from "node:http";
import type { Money } from "#platform/money/money";
import type { ChargeReport, PaymentState, Refund, RefundReport } from "../payment.js";

type NewCharge = Pick<PaymentState, "orderId" | "orderNumber" | "amount" | "currency" | "token">;

export type Charge = NewCharge & { reference: string };

/**
 * A way to pay. Any call may be repeated, at the same time or after a crash, and must take effect
 * at most once. A call reports only what the provider said, and throws when that is not known.
 * What it throws is logged, so the message must hold no secret or token.
 */
export interface Provider {
  /** False when it only finishes the payments that it already has. */
  isOffered: boolean;
  publishableKey?: string;
  /** Why this token cannot be used, if it cannot. Without this check, a token is thrown away. */
  tokenProblem?(token: string | undefined): string | undefined;
  /** Why exactly this amount cannot be taken, if it cannot. */
  amountProblem?(amount: Money): string | undefined;

  /** Makes a charge that holds no money yet, so a spare one does no harm. */
  open(charge: NewCharge): Promise<{ reference: string } | { declineMessage: string }>;
  authorize(charge: Charge): Promise<ChargeReport>;
  capture(charge: Charge): Promise<ChargeReport>;
  /** VOIDED means that the charge holds nothing, and that no later call can change that. */
  cancel(charge: Charge): Promise<ChargeReport>;
  lookUp(charge: Charge): Promise<ChargeReport>;

  refund(charge: Charge, refund: Refund): Promise<RefundReport>;
  /** Undefined if the provider has no such refund. */
  lookUpRefund(charge: Charge, refund: Refund): Promise<RefundReport | undefined>;

  /** Verifies a request to /webhooks/<name>, and gives the reference of the charge it is about. */
  readWebhook?(request: IncomingMessage): Promise<string | undefined>;
}
