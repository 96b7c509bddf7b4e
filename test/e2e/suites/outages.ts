import { randomUUID } from "node:crypto";
import { describe, expect, it } from "vitest";
import { leeds, times } from "#test/commerce";
import { userErrors } from "#test/graphql";
import type { RunningShop } from "../running-shop.js";

export function outages(shop: RunningShop) {
  function expectReplica({ id }, city: string) {
    const text = `select addresses from customer_replicas where id = '${id}'`;
    return expect
      .poll(() => shop.sql("orders", text))
      .toMatchObject([{ addresses: [{ address: { city } }] }]);
  }

  async function replicatedCustomer() {
    const buyer = await shop.customer();
    await expectReplica(buyer, "London");
    return buyer;
  }

  describe("with a component down", () => {
    it("checks a customer out without customers, and loses Order.customer alone", async () => {
      const item = await shop.variant();
      const { token, email } = await replicatedCustomer();
      await shop.without(["customers", "notifications", "loyalty"], async () => {
        const cartId = await shop.cart([[item, 1]], { token });
        expect((await shop.preview({ cartId }, token)).shippingAddress).toEqual({ city: "London" });
        const { order } = await shop.checkout(cartId, { token });
        await shop.until(order.id, ({ status }) => status === "CONFIRMED");
        const query = `{ order(id: "${order.id}") { email customer { name } lines { variant { id } } } }`;
        expect(await shop.graphql(query, {}, token)).toMatchObject({
          data: { order: { email, customer: null, lines: [{ variant: { id: item.id } }] } },
          errors: [{ path: ["order", "customer"], extensions: { code: "UNAVAILABLE" } }],
        });
        const elsewhere = await shop.buy([[item, 1]], { token, shippingAddress: leeds });
        expect(elsewhere.shippingAddress).toEqual({ city: "Leeds" });
        expect((await shop.status()).ready).toBe(true);
      });
      await expect
        .poll(() => shop.field("{ me { loyalty { points } } }", {}, token))
        .toEqual({
          loyalty: { points: "20" },
        });
    });

    it.each(["nats", "orders"])(
      "delivers an address that changed while %s was down",
      async (name) => {
        const buyer = await replicatedCustomer();
        await shop.without([name], () => shop.saveAddress(buyer.token, leeds, buyer.addressId));
        await expectReplica(buyer, "Leeds");
        const preview = await shop.preview({ cartId: await shop.cart([]) }, buyer.token);
        expect(preview.shippingAddress).toEqual({ city: "Leeds" });
      },
    );

    it("holds shipping when an order took an address that had already been changed", async () => {
      const item = await shop.variant();
      const [early, late] = [await replicatedCustomer(), await replicatedCustomer()];
      const place = async ({ token }) =>
        (await shop.checkout(await shop.cart([[item, 1]], { token }), { token })).order;
      const [stale, sound] = await shop.without(["nats"], async () => {
        await shop.saveAddress(early.token, leeds, early.addressId);
        const orders = [await place(early), await place(late)];
        await shop.saveAddress(late.token, leeds, late.addressId);
        return orders;
      });
      await expectReplica(late, "Leeds");
      await shop.settledOrdersOf(item);
      expect((await shop.ship(sound.id)).userErrors).toEqual([]);
      expect(await shop.until(stale.id, ({ addressHold }) => addressHold)).toMatchObject({
        shippingAddress: { city: "London" },
        addressHold: { newerAddress: { city: "Leeds" } },
      });
      expect((await shop.ship(stale.id)).userErrors).toMatchObject([{ code: "CONFLICT" }]);
      const confirm = `mutation ($id: ID!, $address: AddressInput) {
        confirmShippingAddress(orderId: $id, address: $address) { ${userErrors} }
      }`;
      await shop.mutate(confirm, { id: stale.id, address: leeds }, early.token);
      expect((await shop.ship(stale.id)).order).toMatchObject({
        shippingAddress: { city: "Leeds" },
      });
    });

    it("accepts an order without payments, and finishes it afterwards", async () => {
      const item = await shop.variant({ stock: 1 });
      const cartId = await shop.cart([[item, 1]]);
      const { order } = await shop.without(["payments"], () => shop.checkout(cartId));
      expect(order.status).toBe("PENDING");
      expect(await shop.settledOrdersOf(item)).toMatchObject([{ status: "CONFIRMED" }]);
      expect(await shop.keptCharges([order.id])).toHaveLength(1);
    });

    it("refuses checkout without catalog rather than guess a price", async () => {
      const cartId = await shop.cart([[await shop.variant(), 1]]);
      await shop.without(["catalog"], () =>
        expect(shop.checkout(cartId)).rejects.toThrow("UNAVAILABLE"),
      );
      expect((await shop.checkout(cartId)).userErrors).toEqual([]);
    });

    it("starts the gateway while a subgraph is down", async () => {
      await shop.without(["inventory"], async () => {
        await shop.without(["gateway"], async () => {});
        const query = "{ products(first: 1) { nodes { variants { title stock { inStock } } } } }";
        expect(await shop.graphql(query)).toMatchObject({
          data: { products: { nodes: [{ variants: [{ stock: null }] }] } },
          errors: [{ path: ["products", "nodes", 0, "variants", 0, "stock"] }],
        });
      });
    });

    it("keeps a subscription through restarts of NATS, orders and PostgreSQL", async () => {
      const order = await shop.buy([[await shop.variant(), 3]]);
      const query = `subscription { orderUpdated(id: "${order.id}") { lines { shippedQuantity } } }`;
      const updates = shop.subscribe(query, {}, order.orderToken);
      await updates.next();
      const shipOne = () =>
        shop.ship(order.id, { lines: [{ lineId: order.lines[0].id, quantity: 1 }] });
      const shipped = (count: number) =>
        updates.until(({ lines }) => lines[0].shippedQuantity === count);
      await shop.without(["nats"], shipOne);
      await shipped(1);
      await shop.without(["orders"], async () => {});
      await shipOne();
      await shipped(2);
      await shop.without(["postgres"], async () => {});
      await shipOne();
      expect(await shipped(3)).toEqual({ lines: [{ shippedQuantity: 3 }] });
      await updates.close();
    });

    it("loses no order and charges none twice when orders is killed among checkouts", async () => {
      const item = await shop.variant({ stock: 20 });
      const carts = await times(20, () => shop.cart([[item, 1]]));
      const { pid } = await shop.component("orders");
      const sends = carts.map((cartId) => {
        const idempotencyKey = randomUUID();
        return () => shop.checkout(cartId, { idempotencyKey });
      });
      const firstTries = sends.map((send) => send());
      await Promise.race(firstTries);
      process.kill(pid, "SIGKILL");
      await Promise.allSettled(firstTries);
      for (const send of sends) {
        await expect.poll(send).toMatchObject({ userErrors: [] });
      }
      const orders = await shop.settledOrdersOf(item);
      expect(orders.map(({ status }) => status)).toEqual(Array(20).fill("CONFIRMED"));
      expect(await shop.keptCharges(orders.map(({ id }) => id))).toHaveLength(20);
      expect(await shop.stockOf(item)).toEqual({ available: 0, onHand: 20, reserved: 20 });
    });
  });
}
