import { beforeAll, describe, expect, it } from "vitest";
import { expectUsable } from "#test/browser";
import { london } from "#test/commerce";
import { go } from "#test/go";
import type { Desk } from "./desk.js";

const markup = `<img src=x onerror="alert(1)"><b>${"long".repeat(15)}</b>`;

export function pagesSuite(desk: Desk): void {
  describe("every page", () => {
    let order: { id: string; lines: { id: string }[] };
    let productId: string;

    async function fillShopWithMarkup(): Promise<void> {
      const input = { title: markup, variants: [{ prices: [{ amount: "5", currency: "USD" }] }] };
      const selection = "product { id variants { id } }";
      const { product } = await desk.asStaff("createProduct", "ProductInput", input, selection);
      productId = product.id;
      const shippingAddress = { ...london, name: markup, line1: markup };
      order = await desk.buy([[product.variants[0], 2]], { shippingAddress });
      await desk.ship(order.id, { lines: [{ lineId: order.lines[0].id, quantity: 1 }] });
      await desk.asStaff("setTaxRate", "TaxRateInput", { country: "DE", percent: "19" });
      if (go) {
        const review = { productId, rating: 3, title: markup, body: markup };
        await desk.send(
          "writeReview",
          "ReviewInput",
          review,
          "",
          (await desk.customer(null)).token,
        );
      }
    }

    beforeAll(fillShopWithMarkup);

    // Each page, and how often the markup is on it.
    it.each([
      ["/orders", 1],
      ["/orders/:order", 4],
      ["/sales", 0],
      ["/products", 1],
      ["/products/new", 0],
      ["/products/:product", 3],
      ["/discounts", 0],
      ["/reviews", go ? 3 : 0],
      ["/shipping", 0],
      ["/tax", 0],
    ])("%s shows markup as text, passes axe and fits 375 px", async (path, count) => {
      const page = await desk.visit(
        path.replace(":order", order.id).replace(":product", productId),
      );
      const main = page.locator("main");
      await main.waitFor();
      await expect.poll(() => main.locator(".spinner").count()).toBe(0);
      await expect
        .poll(async () => (await main.textContent()).split(markup).length - 1)
        .toBe(count);
      expect(await main.locator("b, img[onerror], [style]").count()).toBe(0);
      await expectUsable(page);
    });
  });
}
