import { describe, expect, it } from "vitest";
import { password } from "#test/commerce";
import { userErrors } from "#test/graphql";
import type { RunningShop } from "../running-shop.js";

export function afterSales(shop: RunningShop) {
  async function settled(item, id: string) {
    await shop.settledOrdersOf(item);
    return shop.order(id);
  }

  const units = (order, quantity: number) => ({ lines: [{ lineId: order.lines[0].id, quantity }] });

  describe("after the sale", () => {
    it("ships in parts, once for each key, and never more than was bought", async () => {
      const item = await shop.variant({ stock: 5 });
      const order = await shop.buy([[item, 3]]);
      const first = { ...units(order, 2), idempotencyKey: "first" };
      await shop.ship(order.id, first);
      await shop.ship(order.id, first);
      expect(await settled(item, order.id)).toMatchObject({
        status: "PARTIALLY_SHIPPED",
        lines: [{ shippedQuantity: 2, unshippedQuantity: 1 }],
      });
      for (const [input, field] of [
        [units(order, 2), ["lines", "0", "quantity"]],
        [{ lines: [] }, ["lines"]],
        [{ lines: [{ lineId: "other", quantity: 1 }] }, ["lines", "0", "lineId"]],
        [{ idempotencyKey: "first" }, ["idempotencyKey"]],
      ]) {
        const refused = await shop.ship(order.id, input);
        expect(refused.userErrors).toMatchObject([{ field: ["input", ...field] }]);
      }
      await shop.ship(order.id);
      expect((await settled(item, order.id)).status).toBe("SHIPPED");
      expect((await shop.order(order.id, "shipments { id }")).shipments).toHaveLength(2);
      expect(await shop.stockOf(item)).toEqual({ available: 2, onHand: 2, reserved: 0 });
    });

    it("returns the money, the stock and the code's use on cancellation", async () => {
      const item = await shop.variant({ stock: 2 });
      const code = await shop.discount({ percentOff: "10", usageLimit: 1 });
      const order = await shop.buy([[item, 2]], { code });
      await shop.refund(order.id, units(order, 1));
      await shop.cancel(order.id, order.orderToken);
      expect((await shop.cancel(order.id)).userErrors).toEqual([]);
      expect(await settled(item, order.id)).toMatchObject({
        status: "CANCELLED",
        payment: { captured: { amount: "23.00" }, refunded: { amount: "23.00" } },
      });
      expect((await shop.buy([[item, 2]], { code })).totals.discount.amount).toBe("2.00");
    });

    it.each([
      [{}, { available: 8, onHand: 8 }],
      [{ restock: true }, { available: 10, onHand: 10 }],
      [{ restock: false }, { available: 7, onHand: 7 }],
    ])("refunds two shipped units and one unshipped with %j", async (input, stock) => {
      const item = await shop.variant({ stock: 10 });
      const order = await shop.buy([[item, 3]]);
      await shop.ship(order.id, units(order, 2));
      await shop.refund(order.id, input);
      expect(await settled(item, order.id)).toMatchObject({
        status: "SHIPPED",
        payment: { refunded: { amount: "35.00" } },
      });
      expect(await shop.stockOf(item)).toEqual({ ...stock, reserved: 0 });
    });

    it("still ships the rest after a shipped unit is returned", async () => {
      const item = await shop.variant();
      const order = await shop.buy([[item, 3]]);
      await shop.ship(order.id, units(order, 1));
      await shop.refund(order.id, { ...units(order, 1), shippedFirst: true });
      expect((await settled(item, order.id)).lines).toMatchObject([{ unshippedQuantity: 2 }]);
    });

    it("awards points, sends notices and counts spending, and takes a refund off", async () => {
      const item = await shop.variant();
      const { token } = await shop.customer();
      const order = await shop.buy([[item, 3]], { token });
      const account = () =>
        shop.field("{ me { loyalty { points } notifications { nodes { kind } } } }", {}, token);
      await expect.poll(account).toEqual({
        loyalty: { points: "30" },
        notifications: { nodes: [{ kind: "ORDER_CONFIRMED" }] },
      });
      await shop.refund(order.id, units(order, 1));
      await expect.poll(account).toMatchObject({ loyalty: { points: "20" } });
      expect(await shop.field("{ mySpending { total { amount } orderCount } }", {}, token)).toEqual(
        [{ total: { amount: "25.00" }, orderCount: 1 }],
      );
    });

    it("exports a customer's data, and erases it in every domain", async () => {
      const item = await shop.variant();
      const { id, email, token } = await shop.customer();
      const [sent, unsent] = [
        await shop.buy([[item, 1]], { token }),
        await shop.buy([[item, 1]], { token }),
      ];
      await shop.ship(sent.id);
      await shop.settledOrdersOf(item);
      expect(await shop.field("{ myData { account { email } orders { id } } }", {}, token)).toEqual(
        {
          account: { email },
          orders: [{ id: unsent.id }, { id: sent.id }],
        },
      );

      const erase = `mutation ($password: String!) { eraseMyAccount(password: $password) { ${userErrors} } }`;
      await shop.mutate(erase, { password }, token);
      await expect
        .poll(() => shop.order(sent.id))
        .toMatchObject({ email: null, shippingAddress: null });
      expect(await shop.order(unsent.id)).toMatchObject({
        email: null,
        shippingAddress: { city: "London" },
      });
      await shop.ship(unsent.id);
      expect((await settled(item, unsent.id)).shippingAddress).toBeNull();
      await expect.poll(() => tablesHolding(email)).toEqual([]);
      expect(await tablesHolding(id)).toContain("orders.orders");
    });
  });

  /** Looks through every row of every table of every domain, as text and as bytes. */
  async function tablesHolding(text: string) {
    const hex = Buffer.from(text).toString("hex");
    const search = `
      select table_name as name
      from information_schema.tables
      where table_schema = 'public'
        and query_to_xml(
          format('select from %I as r where r::text ~ %L', table_name, '${text}|${hex}'),
          false, true, ''
        )::text != ''`;
    const databases = await shop.sql(
      "orders",
      "select datname from pg_database where datname ~ '^stoa_'",
    );
    const found = [];
    for (const domain of databases.map(({ datname }) => datname.slice("stoa_".length))) {
      found.push(...(await shop.sql(domain, search)).map(({ name }) => `${domain}.${name}`));
    }
    return found;
  }
}
