import type Stripe from "stripe";
import { money } from "#platform/money/money";
import type { RefundReport } from "../../payment.js";
import type { Provider } from "../provider.js";
import { exactStripeAmount } from "./amounts.js";
import { keepRejection, type StripeApi, StripeFailure } from "./api.js";

/**
 * Nothing but its key stops a partial refund from being made twice, so the key never changes.
 * A saved server error may hide a refund that is still being made. It is replayed until the key
 * expires, and by then the look-up that comes before each try is certain.
 */
export function createRefunds(api: StripeApi): Pick<Provider, "refund" | "lookUpRefund"> {
  return {
    async refund({ reference, currency }, { id, amount }) {
      const exact = exactStripeAmount(money(amount, currency));
      if (exact === undefined) {
        return { status: "FAILED", failureReason: "amount_not_exact" };
      }
      const parameters: Stripe.RefundCreateParams = {
        payment_intent: reference,
        amount: exact,
        metadata: { stoa_refund_id: id },
      };
      const reply = await api
        .ask((stripe) => stripe.refunds.create(parameters, { idempotencyKey: id }))
        .catch(keepRejection);
      return reply instanceof StripeFailure
        ? { status: "FAILED", failureReason: reply.code ?? "rejected" }
        : reportOf(reply);
    },
    lookUpRefund: ({ reference }, { id }) =>
      api.ask(async (stripe) => {
        for await (const refund of stripe.refunds.list({ payment_intent: reference, limit: 100 })) {
          if (refund.metadata?.stoa_refund_id === id) {
            return reportOf(refund);
          }
        }
        return undefined;
      }),
  };
}

function reportOf({ id: reference, status, failure_reason }: Stripe.Refund): RefundReport {
  if (status === "failed" || status === "canceled") {
    return { status: "FAILED", reference, failureReason: failure_reason ?? status };
  }
  return { status: status === "succeeded" ? "SUCCEEDED" : "PENDING", reference };
}
