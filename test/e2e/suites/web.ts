import { describe, expect, it } from "vitest";
import { browser } from "#test/web";
import type { RunningShop } from "../running-shop.js";

export function web(shop: RunningShop) {
  describe("the web BFF", () => {
    it("takes a browser from a search to a shipped order, live", async () => {
      const item = await shop.variant({ price: "12.50", stock: 5 });
      const tab = browser(`http://127.0.0.1:${shop.port + 1}/graphql`);
      // The shop counts as ready without its BFFs.
      await expect.poll(() => tab.ask("viewer")).toMatchObject({ profile: null });

      const [card] = (await tab.ask("listingPage", { filter: { search: item.title } })).nodes;
      expect(card).toMatchObject({ price: { formatted: "$12.50" }, inStock: true });
      const { product } = await tab.ask("productPage", { handle: card.handle });
      await tab.ask("addToCart", { variantId: product.variants[0].id, quantity: 2 });
      expect((await tab.signIn(await shop.customer())).userErrors).toEqual([]);
      await expect
        .poll(() => tab.ask("checkoutPage"))
        .toMatchObject({
          shippingAddress: { city: "London" },
          totals: { total: { formatted: "$30.00" } },
          problems: [],
        });

      const expectedTotal = { amount: "30.00", currency: "USD" };
      const saved = { email: null, shippingAddress: null, expectedTotal };
      const { id } = (await tab.checkout("ok", saved)).order;
      const updates = tab.overSocket("orderUpdated", { id });
      const latest = () => updates.at(-1).data.orderUpdated.order;
      await expect.poll(latest).toMatchObject({ payment: { captured: { formatted: "$30.00" } } });
      await shop.ship(id, { trackingNumber: "TRACK-1" });
      await expect
        .poll(latest)
        .toMatchObject({ status: "SHIPPED", shipments: [{ trackingNumber: "TRACK-1" }] });
    });
  });
}
