import { lockKey } from "#platform/db/locks";
import { refuse } from "#platform/rpc/refusal";
import { advancePayment } from "./advance-payment.js";
import { savePayment } from "./change-payment.js";
import type { Context } from "./context.js";
import { unlessErased } from "./erase-customer.js";
import { newPayment, type Payment, type PaymentRequest, withReversalWanted } from "./payment.js";
import { hasEarlyReversal, lockPayment } from "./store.js";
import type { Db } from "./tables.js";
import { outcomeUnknown } from "./unfinished.js";

export async function authorizePayment(context: Context, request: PaymentRequest) {
  const started = await findOrStartPayment(context, request);
  const payment = await advancePayment(context, started, { lookUp: true });
  const isBeingVoided = payment.goal === "REVERSE" && !payment.isClosed;
  if (payment.status === "PENDING" || (isBeingVoided && payment.status !== "DECLINED")) {
    throw outcomeUnknown();
  }
  return payment;
}

function findOrStartPayment(context: Context, request: PaymentRequest): Promise<Payment> {
  const { orderId, amount } = request;
  return context.database.transaction(async (transaction) => {
    await lockKey(transaction.sql, orderId);
    const [earlier, isReversed] = await Promise.all([
      lockPayment(transaction.sql, orderId),
      hasEarlyReversal(transaction.sql, orderId),
    ]);
    if (!earlier) {
      const first = await firstStateOf(transaction.sql, checked(context, request));
      const after = isReversed ? withReversalWanted(first) : first;
      return savePayment(context, transaction, { after });
    }
    if (earlier.amount !== amount.minorUnits || earlier.currency !== amount.currency) {
      throw refuse("CONFLICT", ["amount"], "This order has a payment of another amount.");
    }
    return earlier;
  });
}

async function firstStateOf(db: Db, request: PaymentRequest): Promise<Payment> {
  const customerId = await unlessErased(db, request.customerId);
  return newPayment({ ...request, customerId });
}

function checked(context: Context, request: PaymentRequest): PaymentRequest {
  const provider = context.providers.get(request.provider);
  if (!provider?.isOffered) {
    const names = offeredProviders(context).map(({ name }) => name);
    const message =
      names.length > 0 ? `Use one of ${names.join(", ")}.` : "This shop takes no payments yet.";
    throw refuse("INVALID", ["provider"], message);
  }
  const tokenProblem = provider.tokenProblem?.(request.token);
  if (tokenProblem) {
    throw refuse("INVALID", ["token"], tokenProblem);
  }
  const amountProblem = provider.amountProblem?.(request.amount);
  if (amountProblem) {
    throw refuse("INVALID", ["provider"], amountProblem);
  }
  // Text that nobody has checked could be a card number, and must not be stored.
  return provider.tokenProblem ? request : { ...request, token: undefined };
}

export function offeredProviders({ providers }: Context) {
  return [...providers]
    .filter(([, provider]) => provider.isOffered)
    .map(([name, { publishableKey }]) => ({ name, publishableKey }));
}
