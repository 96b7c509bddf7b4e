import { describe, expect, it } from "vitest";
import { london } from "#test/commerce";
import { userErrors } from "#test/graphql";
import type { RunningShop } from "../running-shop.js";

const madrid = { ...london, city: "Madrid", region: "Madrid", postalCode: "28001", country: "ES" };

export function money(shop: RunningShop) {
  function setPrice({ id }, amount: string) {
    const query = `mutation ($id: ID!, $prices: [MoneyInput!]!) {
      setVariantPrices(variantId: $id, prices: $prices) { ${userErrors} }
    }`;
    return shop.mutate(query, { id, prices: [{ amount, currency: "USD" }] }, shop.staffToken);
  }

  const taxMadrid = () =>
    shop.asStaff("setTaxRate", "TaxRateInput", { country: "ES", percent: "21" });

  describe("money", () => {
    it.each([
      ["25% off 19.99", "19.99", 1, "25", "14.99"],
      ["10% off 100 x 0.99", "0.99", 100, "10", "89.10"],
    ])("charges %s exactly", async (_name, price, quantity, percentOff, amount) => {
      const code = await shop.discount({ percentOff, freeShipping: true });
      const order = await shop.buy([[await shop.variant({ price }), quantity]], { code });
      expect([order.totals.total.amount, order.payment.captured.amount]).toEqual([amount, amount]);
    });

    it("charges 8.50 plus 21% tax as 10.29", async () => {
      await taxMadrid();
      const lines = [[await shop.variant({ price: "8.50" }), 1]];
      const order = await shop.buy(lines, { shippingAddress: madrid });
      expect(order.lines[0].total.amount).toBe("10.29");
      expect(order.totals).toMatchObject({ tax: { amount: "1.79" }, total: { amount: "15.29" } });
    });

    it.each([
      ["1000", "JPY", "1000"],
      ["5.000", "KWD", "5000"],
      ["3000000000", "VND", "3000000000"],
    ])("keeps %s %s exact, at the provider too", async (price, currency, minorUnits) => {
      const order = await shop.buy([[await shop.variant({ price, currency }), 1]], { currency });
      expect(order.totals.total).toEqual({ amount: price, currency });
      expect(await shop.keptCharges([order.id])).toMatchObject([{ amount: minorUnits, currency }]);
    });

    it("confirms a free order without a payment", async () => {
      const code = await shop.discount({ percentOff: "100", freeShipping: true });
      const order = await shop.buy([[await shop.variant(), 1]], { code, pay: "decline" });
      expect(order).toMatchObject({ payment: null, totals: { total: { amount: "0.00" } } });
      expect((await shop.ship(order.id)).userErrors).toEqual([]);
    });

    it("refunds three discounted, taxed units singly, to the sum that was paid for them", async () => {
      await taxMadrid();
      const code = await shop.discount({ amountOff: { amount: "1.00", currency: "USD" } });
      const lines = [[await shop.variant({ price: "3.33" }), 3]];
      const order = await shop.buy(lines, { code, shippingAddress: madrid });
      expect(order.lines[0].total.amount).toBe("10.88");
      for (let unit = 0; unit < 3; unit++) {
        await shop.refund(order.id, { lines: [{ lineId: order.lines[0].id, quantity: 1 }] });
      }
      const after = await shop.until(order.id, ({ refunds }) =>
        refunds.every((one) => one.completedAt),
      );
      expect(after.refunds.map(({ amount }) => amount.amount)).toEqual(["3.63", "3.62", "3.63"]);
      expect(after.payment.refunded.amount).toBe("10.88");
    });

    it("refuses a total that the buyer did not see", async () => {
      const item = await shop.variant();
      const cartId = await shop.cart([[item, 1]]);
      const seen = async () =>
        (await shop.preview({ cartId, shippingAddress: london })).totals.total;
      for (const change of [() => setPrice(item, "11.00"), () => shop.addToCart(cartId, item)]) {
        const expectedTotal = await seen();
        await change();
        expect((await shop.checkout(cartId, { expectedTotal })).userErrors).toMatchObject([
          { code: "PRICE_CHANGED", field: ["input", "expectedTotal"] },
        ]);
      }
      const { order } = await shop.checkout(cartId, { expectedTotal: await seen() });
      expect(order.totals.total.amount).toBe("27.00");
    });

    it("sells what was seen when the price and the cart change during a challenge", async () => {
      const [item, extra] = [await shop.variant(), await shop.variant()];
      const cartId = await shop.cart([[item, 1]]);
      const placed = await shop.checkout(cartId, { pay: "challenge" });
      await shop.until(placed.order.id, ({ status }) => status === "AWAITING_PAYMENT");
      await setPrice(item, "99.00");
      await shop.addToCart(cartId, extra, 2);
      await shop.answerChallenge(placed);
      const paid = await shop.until(
        placed.order.id,
        ({ payment }) => payment.status === "CAPTURED",
      );
      expect(paid.lines).toMatchObject([{ title: item.title, quantity: 1 }]);
      expect(paid.payment.captured.amount).toBe("15.00");
      await expect
        .poll(() => shop.cartLines(cartId))
        .toEqual([{ variantId: extra.id, quantity: 2 }]);
    });

    it("keeps goods for a bank transfer, and confirms when staff mark it paid", async () => {
      const item = await shop.variant({ stock: 1 });
      const { order } = await shop.checkout(await shop.cart([[item, 1]]), {
        payment: { provider: "manual" },
      });
      await shop.until(order.id, ({ status }) => status === "AWAITING_PAYMENT");
      expect((await shop.ship(order.id)).userErrors).toMatchObject([{ code: "CONFLICT" }]);
      const received = `mutation ($id: ID!) { markPaymentReceived(orderId: $id) { ${userErrors} } }`;
      await shop.mutate(received, { id: order.id }, shop.staffToken);
      await shop.until(order.id, ({ status }) => status === "CONFIRMED");
      expect((await shop.ship(order.id)).userErrors).toEqual([]);
      await expect.poll(() => shop.stockOf(item)).toEqual({ available: 0, onHand: 0, reserved: 0 });
    });
  });
}
