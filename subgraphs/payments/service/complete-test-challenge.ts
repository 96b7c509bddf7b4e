import { maySeeOrder, type Principal } from "#platform/auth/principal";
import { notFound } from "#platform/rpc/not-found";
import { refuse } from "#platform/rpc/refusal";
import { advancePayment } from "./advance-payment.js";
import { readPayment } from "./change-payment.js";
import type { Context } from "./context.js";
import { answerChallenge } from "./providers/test.js";

/** The first answer counts. A later one just gives the payment. */
export async function completeTestChallenge(
  context: Context,
  { orderId, approve }: { orderId: string; approve: boolean },
  principal: Principal,
) {
  const payment = await readPayment(context, orderId);
  if (!maySeeOrder(principal, payment)) {
    throw notFound("payment", ["orderId"]);
  }
  if (payment.provider !== "test" || !context.providers.has("test")) {
    throw refuse("CONFLICT", ["orderId"], "This order has no test challenge.");
  }
  await answerChallenge(context.database.sql, orderId, approve);
  return advancePayment(context, payment, { lookUp: true });
}
