import type { z } from "zod";
import type { Database } from "#platform/db/database";
import { lockKey } from "#platform/db/locks";
import { checkSameInput, keyedRequest } from "#platform/idempotency/keyed-request";
import { formatMoney, money } from "#platform/money/money";
import type { VerifiedCall } from "#platform/rpc/method";
import { notFound } from "#platform/rpc/not-found";
import { refusal, refuse } from "#platform/rpc/refusal";
import type { IdentifyBuyer } from "./buyer.js";
import { applyCustomerNews } from "./customer-news.js";
import { draftOrder } from "./draft-order.js";
import type { checkoutInput } from "./inputs.js";
import type { Order } from "./order.js";
import { type CheckoutKey, findCheckout, getOrder, insertOrder, saveOrder } from "./order-store.js";
import type { CartPricer } from "./price-cart.js";
import { findReplica } from "./replica.js";
import type { Run, SagaRunner } from "./saga/runner.js";
import { checkoutSteps } from "./saga/steps.js";
import { startCheckoutSaga } from "./saga/store.js";
import type { Tables } from "./tables.js";
import { actorOf, type Entry } from "./timeline.js";

type Input = z.output<typeof checkoutInput>;

export interface CheckoutTools {
  database: Database<Tables>;
  sagas: SagaRunner;
  pricer: CartPricer;
  identifyBuyer: IdentifyBuyer;
}

/** Stores the order, or finds the one that this key stored before, and waits for its outcome. */
export async function checkout(tools: CheckoutTools, input: Input, call: VerifiedCall) {
  const { database, sagas } = tools;
  const scope = call.principal.role === "customer" ? call.principal.id : "guest";
  const key = { ...keyedRequest(input), scope };

  async function findEarlier(): Promise<{ id: string; running?: Run } | undefined> {
    const earlier = await findCheckout(database.sql, key);
    if (earlier) {
      checkSameInput(earlier, key);
    }
    return earlier;
  }

  /** A twin of this request may store the order, and even empty the cart, while this one prices it. */
  async function findTwinOr(error: unknown) {
    const twin = await findEarlier();
    if (!twin) {
      throw error;
    }
    return twin;
  }

  const { id, running } =
    (await findEarlier()) ?? (await place(tools, { input, key }, call).catch(findTwinOr));
  const order = (await sagas.settle(id, running)) ?? (await getOrder(database.sql, id));
  if (order.failure) {
    throw refusal(order.failure);
  }
  return order;
}

async function place(
  tools: CheckoutTools,
  { input, key }: { input: Input; key: CheckoutKey },
  call: VerifiedCall,
) {
  const draft = await price(tools, input, call);
  const entries: Entry[] = [{ kind: "PLACED", message: "Placed.", actor: actorOf(call.principal) }];
  const { order, saga } = await tools.database.transaction(async (transaction) => {
    const { sql } = transaction;
    const { customerId } = draft;
    if (customerId) {
      // A new order and its customer's event take turns, so that one of them sees the other.
      await lockKey(sql, customerId);
    }
    const stored = await insertOrder(transaction, { order: draft, entries, key });
    if (!stored) {
      throw refuse("CONFLICT", ["cartId"], "This cart is already being checked out.");
    }
    // The customer's event may have come since the replica was read, and missed this order.
    const customer = customerId && (await findReplica(sql, customerId));
    const news = customer && applyCustomerNews(stored, customer);
    const steps = checkoutSteps(stored, input.payment);
    return {
      order: news ? await saveOrder(transaction, news) : stored,
      saga: await startCheckoutSaga(sql, stored.id, steps),
    };
  });
  return { id: order.id, running: tools.sagas.run(saga, order) };
}

async function price(tools: CheckoutTools, input: Input, call: VerifiedCall): Promise<Order> {
  const { pricer, identifyBuyer } = tools;
  const [[cart], buyer] = await Promise.all([
    pricer.findCarts([input.cartId], call),
    identifyBuyer(input, call),
  ]);
  if (!cart) {
    throw notFound("cart", ["cartId"]);
  }
  const priced = await pricer.price(cart, { buyer, methodId: input.shippingMethodId }, call);
  if (!buyer.customerId && !buyer.email) {
    priced.problems.push({ code: "INVALID", field: ["email"], message: "This is required." });
  }
  if (priced.problems.length > 0) {
    throw refusal(priced.problems);
  }
  const order = draftOrder(priced, buyer);
  const total = formatMoney(money(order.totals.total, order.currency));
  if (input.expectedTotal && formatMoney(input.expectedTotal) !== total) {
    throw refuse("PRICE_CHANGED", ["expectedTotal"], `The total is now ${total}.`);
  }
  return order;
}
