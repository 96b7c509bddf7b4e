import { describe, expect, it } from "vitest";
import { times } from "#test/commerce";
import { mobileApp } from "#test/mobile";
import { browser } from "#test/web";
import { useRunningShop } from "../e2e/running-shop.js";
import { behindTheGateway, cellOf, frontDoors, prepareActions } from "./table.js";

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

describe("the manual's tables", () => {
  it("hold with PostgreSQL down, and the shop sells again afterwards", async () => {
    const { columns, rows } = behindTheGateway;
    const actions = await prepareActions(shop);
    const tryAll = () => Promise.all(columns.map((column) => cellOf(actions[column])));
    expect(rows).toContainEqual(["PostgreSQL", ...(await shop.without(["postgres"], tryAll))]);
    expect(await tryAll()).toEqual(columns.map(() => "Yes"));
  });

  it.each(frontDoors.rows)("hold with %s down", async (name, ...cells) => {
    const item = await shop.variant();
    const urlOf = async (door: string) => (await shop.component(door)).url;
    const [web, app] = [browser(await urlOf("bff-web")), mobileApp(await urlOf("bff-mobile"))];
    const cartId = await shop.cart([]);
    const requests = {
      "At the gateway": () => shop.addToCart(cartId, item),
      "At the web BFF": () => web.ask("addToCart", { variantId: item.id }),
      "At the mobile BFF": () => app("CreateCart"),
    };
    const tryAt = (door) => cellOf(async () => (await requests[door]()).userErrors.length === 0);
    const tryAll = () => Promise.all(frontDoors.columns.map(tryAt));
    expect(await shop.without([name], tryAll)).toEqual(cells);
    expect(await tryAll()).toEqual(["Yes", "Yes", "Yes"]);
  });
});
