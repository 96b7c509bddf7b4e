import { randomUUID } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import { z } from "zod";
import type { Endpoint } from "../load/endpoint.js";
import { buyers, type Work } from "../load/work.js";
import { expectSame, type Shelf } from "../shelf.js";
import { cents, type Index } from "./browse.js";

export const address = {
  name: "Test Buyer",
  line1: "1 First Street",
  city: "London",
  postalCode: "SW1A 1AA",
  country: "GB",
};

export const userErrors = "userErrors { code message }";

export const accepted = z.object({ userErrors: z.tuple([]) });

const longestPendingMs = 60_000;

const createCart = {
  query: `mutation Cart { createCart { cart { id } ${userErrors} } }`,
  data: z.object({ createCart: accepted.extend({ cart: z.object({ id: z.string() }) }) }),
};

const fillAndPay = {
  query: `mutation Buy($cartId: ID!, $first: ID!, $second: ID!, $input: CheckoutInput!) {
    first: addToCart(cartId: $cartId, variantId: $first) { ${userErrors} }
    second: addToCart(cartId: $cartId, variantId: $second) { ${userErrors} }
    checkout(input: $input) {
      order { id number status totals { total { amount currency } } }
      orderToken
      ${userErrors}
    }
  }`,
  data: z.object({
    first: accepted,
    second: accepted,
    checkout: accepted.extend({
      order: z.object({ id: z.string(), status: z.string(), totals: z.object({ total: cents }) }),
      orderToken: z.string().nullable(),
    }),
  }),
};

const orderStatus = {
  query: "query Status($id: ID!) { order(id: $id) { status } }",
  data: z.object({ order: z.object({ status: z.string() }) }),
};

type Till = Pick<Endpoint, "ask">;
type Goods = { shelf: Shelf; index: Pick<Index, "variantIds"> };

export function checkoutWork(gateway: Till, goods: Goods): Work {
  return {
    connections: buyers,
    leavesWork: true,
    async perform() {
      await buy(gateway, goods);
    },
  };
}

/** Buys two items, as a guest unless there is a token, and returns once the order is confirmed. */
export async function buy(gateway: Till, { shelf, index }: Goods, token?: string) {
  const { skus, totalCents } = shelf.takeBasket();
  const [first, second] = skus.map((sku) => index.variantIds.get(sku));
  const cartId = (await gateway.ask({ ...createCart, token })).createCart.cart.id;
  const idempotencyKey = randomUUID();
  const input = {
    cartId,
    idempotencyKey,
    email: token ? undefined : `${idempotencyKey}@example.com`,
    shippingAddress: address,
    payment: { provider: "test", token: "ok" },
  };
  const variables = { cartId, first, second, input };
  const { order, orderToken } = (await gateway.ask({ ...fillAndPay, variables, token })).checkout;
  expectSame("an order's total", totalCents, order.totals.total);
  const placed = { id: order.id, token: orderToken ?? token };
  const status = order.status === "PENDING" ? await outcomeOf(gateway, placed) : order.status;
  expectSame("an order's status", "CONFIRMED", status);
  return placed;
}

async function outcomeOf(gateway: Till, { id, token }: { id: string; token?: string }) {
  const end = performance.now() + longestPendingMs;
  for (;;) {
    const { order } = await gateway.ask({ ...orderStatus, variables: { id }, token });
    if (order.status !== "PENDING" || performance.now() > end) {
      return order.status;
    }
    await pause(50);
  }
}
