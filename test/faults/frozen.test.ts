import { describe, expect, it } from "vitest";
import { times } from "#test/commerce";
import { useRunningShop } from "../e2e/running-shop.js";

// The defaults, in real processes.
const shop = useRunningShop("split");

async function whileFrozen<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  const { pid } = await shop.component(name);
  process.kill(pid, "SIGSTOP");
  try {
    return await work();
  } finally {
    process.kill(pid, "SIGCONT");
  }
}

describe("a healthy shop", () => {
  it("takes 50 checkouts at once, and opens no breaker", async () => {
    const item = await shop.variant({ stock: 50 });
    const carts = await times(50, () => shop.cart([[item, 1]]));
    const outcomes = await Promise.allSettled(carts.map((cartId) => shop.checkout(cartId)));
    expect(shop.output().match(/.*circuit breaker opened.*/g)).toBeNull();
    expect(outcomes.flatMap(({ value, reason }) => reason ?? value.userErrors)).toEqual([]);
    const orders = await shop.settledOrdersOf(item);
    expect(orders.map(({ status }) => status)).toEqual(Array(50).fill("CONFIRMED"));
  });
});

describe("a frozen service", () => {
  it("costs its own fields, and not those of a later fetch", async () => {
    const { token } = await shop.customer();
    const item = await shop.variant({ stock: 3 });
    const { id } = await shop.buy([[item, 1]], { token });
    const query = `{ order(id: "${id}") { customer { name } lines { variant { stock { inStock } } } } }`;
    const lines = [{ variant: { stock: { inStock: true } } }];
    expect(await whileFrozen("customers", () => shop.graphql(query, {}, token))).toMatchObject({
      data: { order: { customer: null, lines } },
      errors: [{ path: ["order", "customer"], extensions: { code: "UNAVAILABLE" } }],
    });
    // So it was the silence that ended the wait, and not the request's deadline.
    await expect.poll(shop.output).toContain('"dependency":"customers","reason":"silent"');
    await expect
      .poll(() => shop.graphql(query, {}, token))
      .toEqual({ data: { order: { customer: { name: "Test Buyer" }, lines } } });
  });

  it("does not stop checkout, if it is customers", async () => {
    const { id, token } = await shop.customer();
    const item = await shop.variant();
    await expect
      .poll(() => shop.sql("orders", `select addresses from customer_replicas where id = '${id}'`))
      .toMatchObject([{ addresses: [{}] }]);
    const order = await whileFrozen("customers", () => shop.buy([[item, 1]], { token }));
    expect(order).toMatchObject({ status: "CONFIRMED", shippingAddress: { city: "London" } });
  });

  it("leaves an order pending, and charged once afterwards, if it is payments", async () => {
    const item = await shop.variant();
    const cartId = await shop.cart([[item, 1]]);
    const { order } = await whileFrozen("payments", async () => {
      const payload = await shop.checkout(cartId);
      await expect.poll(shop.output).toContain('"dependency":"payments","reason":"silent"');
      return payload;
    });
    expect(order.status).toBe("PENDING");
    expect(await shop.settledOrdersOf(item)).toMatchObject([{ status: "CONFIRMED" }]);
    expect(await shop.keptCharges([order.id])).toHaveLength(1);
  });

  it("is named by the service that waited for it, and is usable once restarted", async () => {
    const cartId = await shop.cart([[await shop.variant(), 1]]);
    await whileFrozen("shipping", () =>
      expect(shop.checkout(cartId)).rejects.toThrow("shipping is unavailable."),
    );
    await shop.without(["shipping"], async () => {});
    expect((await shop.checkout(cartId)).userErrors).toEqual([]);
  });
});
