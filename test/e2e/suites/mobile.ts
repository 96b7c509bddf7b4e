import { describe, expect, it } from "vitest";
import { password } from "#test/commerce";
import { graphqlClient } from "#test/graphql";
import { mobileApp, operationNamed } from "#test/mobile";
import type { RunningShop } from "../running-shop.js";

export function mobile(shop: RunningShop) {
  describe("the mobile BFF", () => {
    it("takes a shopper from the feed to a live order", async () => {
      const url = `http://127.0.0.1:${shop.port + 2}/graphql`;
      const app = mobileApp(url);
      const [item, { email }] = [
        await shop.variant({ price: "12.50", stock: 3 }),
        await shop.customer(),
      ];
      // The shop is ready to sell before a BFF has started.
      await expect.poll(() => app("Home")).toMatchObject({ orders: [] });

      const { nodes } = await app("Feed", { filter: { search: item.title } });
      const [variant] = (await app("Product", { handle: nodes[0].handle })).variants;
      expect(variant).toMatchObject({ id: item.id, price: "12.50", inStock: true });

      const guestCartId = (await app("CreateCart")).cart.id;
      await app("AddToCart", { cartId: guestCartId, variantId: variant.id, quantity: 2 });
      const { accessToken, cartId } = await app("SignIn", { email, password, guestCartId });
      expect(await app("Cart", {}, accessToken)).toMatchObject({ id: cartId, total: "25.00" });

      const { total: amount, currency } = await app("Checkout", { cartId }, accessToken);
      const payment = { provider: "test", token: "ok" };
      const purchase = { cartId, payment, expectedTotal: { amount, currency } };
      const { id } = (await app("PlaceOrder", purchase, accessToken)).order;

      const { body } = operationNamed("OrderUpdated");
      const updates = graphqlClient(url).subscribe(body, { id }, accessToken);
      await updates.until(({ payment }) => payment?.status === "CAPTURED");
      await shop.ship(id, { trackingNumber: "AB123" });
      const shipped = await updates
        .until(({ shipments }) => shipments.length > 0)
        .finally(updates.close);
      expect(shipped.shipments).toMatchObject([{ trackingNumber: "AB123" }]);
    });
  });
}
