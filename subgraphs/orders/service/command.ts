import { maySeeOrder, type Principal } from "#platform/auth/principal";
import type { Database } from "#platform/db/database";
import { notFound } from "#platform/rpc/not-found";
import { refuse } from "#platform/rpc/refusal";
import type { Order } from "./order.js";
import { getOrder, lockOrder, saveOrder } from "./order-store.js";
import type { SagaRunner } from "./saga/runner.js";
import type { Step } from "./saga/steps.js";
import { findSaga, lockSaga, putSaga, type Saga } from "./saga/store.js";
import type { Tables } from "./tables.js";
import type { Change } from "./timeline.js";

export interface CommandTools {
  database: Database<Tables>;
  sagas: SagaRunner;
}

/** What a command makes of an order. A repeat changes nothing, and names the saga to wait for. */
export interface Decision {
  change?: Change;
  sagaId?: string;
  steps?: Step[];
}

export interface Command {
  orderId: string;
  /** The request field that holds the order's id. */
  field: string;
  principal: Principal;
  /** Whether to give a capture that is under way a moment to finish first. */
  needsPayment?: boolean;
  /** A pure rule, given the order and its unfinished checkout. It throws to refuse. */
  decide(order: Order, checkout: Saga | undefined): Decision;
}

/** Decides under the order's lock, stores the decision, and waits up to 3 s for its saga. */
export async function runCommand(
  { database, sagas }: CommandTools,
  { orderId, field, principal, needsPayment, decide }: Command,
): Promise<Order> {
  const unfinished = needsPayment ? await findSaga(database.sql, orderId) : undefined;
  if (unfinished?.steps[0]?.name === "capturePayment") {
    await sagas.settle(orderId);
  }
  const { order, sagaId, saga } = await database.transaction(async (transaction) => {
    const { sql } = transaction;
    const found = await lockOrder(sql, orderId);
    if (!found || !maySeeOrder(principal, { orderId, customerId: found.customerId })) {
      throw notFound("order", [field]);
    }
    const { change, sagaId, steps } = decide(found, await lockSaga(sql, orderId));
    return {
      sagaId,
      order: change ? await saveOrder(transaction, change) : found,
      saga: sagaId && steps ? await putSaga(sql, { id: sagaId, orderId, steps }) : undefined,
    };
  });
  if (sagaId === undefined) {
    return order;
  }
  await sagas.settle(sagaId, saga && sagas.run(saga, order));
  return getOrder(database.sql, orderId);
}

export function conflict(field: string, message: string) {
  return refuse("CONFLICT", [field], message);
}
