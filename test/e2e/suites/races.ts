import { randomUUID } from "node:crypto";
import { describe, expect, it } from "vitest";
import { times } from "#test/commerce";
import type { RunningShop } from "../running-shop.js";

export function races(shop: RunningShop) {
  /** The orders that went through, and the provider's record of all that were tried. */
  async function outcomeFor(item) {
    const orders = await shop.settledOrdersOf(item);
    const confirmed = orders.filter(({ status }) => status === "CONFIRMED").map(({ id }) => id);
    const charges = await shop.keptCharges(orders.map(({ id }) => id));
    return { confirmed, charged: charges.map((charge) => charge.order_id) };
  }

  async function expectOneSale(item) {
    const { confirmed, charged } = await outcomeFor(item);
    expect(confirmed).toHaveLength(1);
    expect(charged).toEqual(confirmed);
    return confirmed[0];
  }

  const codesOf = (payloads) =>
    payloads.flatMap(({ userErrors }) => userErrors.map(({ code }) => code));

  describe("races", () => {
    it("sells the last unit to one of 50 buyers", async () => {
      const item = await shop.variant({ stock: 1 });
      const carts = await times(50, () => shop.cart([[item, 1]]));
      const payloads = await Promise.all(carts.map((cartId) => shop.checkout(cartId)));
      await expectOneSale(item);
      expect(codesOf(payloads).filter((code) => code !== "OUT_OF_STOCK")).toEqual([]);
      expect(await shop.stockOf(item)).toEqual({ available: 0, onHand: 1, reserved: 1 });
    });

    it("does not deadlock on carts that hold the same items in opposite order", async () => {
      const items = await times(4, () => shop.variant({ stock: 100 }));
      const lines = items.map((item) => [item, 1]);
      const carts = await times(12, (index) => shop.cart(index % 2 ? lines : lines.toReversed()));
      await Promise.all(carts.map((cartId) => shop.checkout(cartId)));
      expect((await outcomeFor(items[0])).confirmed).toHaveLength(12);
      expect(shop.output()).not.toContain("deadlock");
    });

    it("makes one order and one charge of a checkout sent 10 times under one key", async () => {
      const item = await shop.variant();
      const [cartId, idempotencyKey] = [await shop.cart([[item, 1]]), randomUUID()];
      const payloads = await times(10, () => shop.checkout(cartId, { idempotencyKey }));
      const id = await expectOneSale(item);
      expect(payloads.map(({ order }) => order.id)).toEqual(Array(10).fill(id));
    });

    it("makes one order and one charge of a checkout sent under 10 keys", async () => {
      const item = await shop.variant();
      const cartId = await shop.cart([[item, 1]]);
      const payloads = await times(10, () => shop.checkout(cartId));
      await expectOneSale(item);
      expect(codesOf(payloads)).toHaveLength(9);
    });

    it("gives a single-use code to one of 10 buyers, after a failed order gave it back", async () => {
      const [first, item] = [await shop.variant(), await shop.variant()];
      const code = await shop.discount({ percentOff: "50", usageLimit: 1 });
      const carts = await times(10, () => shop.cart([[item, 1]], { code: code.toLowerCase() }));
      await shop.checkout(await shop.cart([[first, 1]], { code }), { pay: "decline" });
      expect(await outcomeFor(first)).toEqual({ confirmed: [], charged: [] });
      const payloads = await Promise.all(carts.map((cartId) => shop.checkout(cartId)));
      const winner = await shop.order(await expectOneSale(item));
      expect(winner.totals.discount.amount).toBe("5.00");
      expect(codesOf(payloads).filter((code) => code !== "DISCOUNT_UNAVAILABLE")).toEqual([]);
    });

    it.each(["decline", "decline-capture"])("sells to a good card after %s", async (pay) => {
      const item = await shop.variant({ stock: 1 });
      const [cartId, idempotencyKey] = [await shop.cart([[item, 1]]), randomUUID()];
      await shop.checkout(cartId, { pay, idempotencyKey });
      expect(await outcomeFor(item)).toEqual({ confirmed: [], charged: [] });
      expect(await shop.checkout(cartId, { pay, idempotencyKey })).toMatchObject({
        order: null,
        userErrors: [{ code: "PAYMENT_DECLINED", field: ["input", "payment"] }],
      });
      await shop.checkout(cartId);
      await expectOneSale(item);
    });

    it("charges once when the provider's reply is lost", async () => {
      const item = await shop.variant();
      await shop.checkout(await shop.cart([[item, 1]]), { pay: "lost-reply" });
      await expectOneSale(item);
    });

    it("keeps no charge when a reservation expires during a challenge and the last unit sells", async () => {
      const item = await shop.variant({ stock: 1 });
      const slow = await shop.checkout(await shop.cart([[item, 1]]), { pay: "challenge" });
      await shop.until(slow.order.id, ({ status }) => status === "AWAITING_PAYMENT");
      const overdue = `update reservations set expires_at = now() where order_id = '${slow.order.id}'`;
      await shop.sql("inventory", overdue);
      await expect.poll(() => shop.stockOf(item)).toMatchObject({ available: 1 });
      const quick = await shop.buy([[item, 1]]);
      await shop.answerChallenge(slow);
      expect(await expectOneSale(item)).toBe(quick.id);
      expect(await shop.order(slow.order.id)).toMatchObject({
        status: "FAILED",
        closingReason: `${item.title}: This is sold out.`,
        payment: { status: "VOIDED" },
      });
    });

    it("keeps no charge when a cancellation races the end of a challenge", async () => {
      const item = await shop.variant({ stock: 6 });
      await times(6, async () => {
        const placed = await shop.checkout(await shop.cart([[item, 1]]), { pay: "challenge" });
        await shop.until(placed.order.id, ({ status }) => status === "AWAITING_PAYMENT");
        await Promise.all([
          shop.answerChallenge(placed),
          shop.cancel(placed.order.id, placed.orderToken),
        ]);
      });
      expect(await outcomeFor(item)).toEqual({ confirmed: [], charged: [] });
      expect(await shop.stockOf(item)).toEqual({ available: 6, onHand: 6, reserved: 0 });
    });

    it("lets one of cancel and ship win", async () => {
      const item = await shop.variant({ stock: 6 });
      const winners = await times(6, async (index) => {
        const { id } = await shop.buy([[item, 1]]);
        const rivals =
          index % 2 ? [shop.cancel(id), shop.ship(id)] : [shop.ship(id), shop.cancel(id)];
        expect(codesOf(await Promise.all(rivals))).toEqual(["CONFLICT"]);
        return id;
      });
      const orders = await shop.settledOrdersOf(item);
      const shipped = orders.filter(({ status }) => status === "SHIPPED").map(({ id }) => id);
      const charged = (await shop.keptCharges(winners)).map((charge) => charge.order_id);
      expect(charged.sort()).toEqual(shipped.sort());
      expect(await shop.stockOf(item)).toMatchObject({ onHand: 6 - shipped.length, reserved: 0 });
    });

    it("lets one of several refunds win, and never returns more than it took", async () => {
      const item = await shop.variant();
      const { id } = await shop.buy([[item, 2]]);
      await shop.ship(id);
      expect(codesOf(await times(5, () => shop.refund(id)))).toEqual(Array(4).fill("CONFLICT"));
      await shop.settledOrdersOf(item);
      expect((await shop.order(id)).payment).toMatchObject({
        captured: { amount: "25.00" },
        refunded: { amount: "25.00" },
      });
    });
  });
}
