import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { type Commerce, commerce } from "#test/commerce";
import { buildTimeoutMs, go } from "#test/go";
import { skipsPython } from "#test/python";
import { type Shop, startShop } from "#test/shop";
import { browser } from "#test/web";

describe.skipIf(!go || skipsPython)("with reviews and recommendations running", () => {
  let shop: Shop;
  let store: Commerce;

  beforeAll(async () => {
    const checkout = ["catalog", "inventory", "carts", "pricing", "orders", "payments", "shipping"];
    const others = ["customers", "reviews", "recommendations", "bff-web"];
    shop = await startShop({ components: [...checkout, ...others] });
    store = commerce(shop);
    await store.openForBusiness();
  }, buildTimeoutMs);
  afterAll(() => shop?.dispose());

  async function withItem() {
    const item = await store.variant();
    const tab = browser(shop.urlOf("bff-web"), { headers: { "x-locale": "de" } });
    const { cart } = await tab.ask("addToCart", { variantId: item.id });
    return { tab, item, handle: cart.lines[0].item.handle };
  }

  it("lets a customer write a review, see it and delete it", async () => {
    const { tab, item, handle } = await withItem();
    const input = { productId: item.productId, rating: 4, body: "<b>Sturdy</b>" };
    const { errors } = await tab.send("writeReview", { input });
    expect(errors[0].extensions.code).toBe("UNAUTHENTICATED");
    await tab.signIn(await store.customer());
    const refused = await tab.ask("writeReview", { input: { ...input, rating: 6 } });
    expect(refused.userErrors).toMatchObject([{ field: ["input", "rating"] }]);
    const { id } = (await tab.ask("writeReview", { input })).review;
    expect(await tab.ask("productPage", { handle })).toMatchObject({
      rating: { count: 1, formatted: "4,0" },
      reviews: { nodes: [{ id, body: input.body }] },
      myReview: { id, hidden: false },
      degraded: [],
    });
    await tab.ask("deleteReview", { id });
    expect(await tab.ask("productPage", { handle })).toMatchObject({
      rating: { count: 0, formatted: null },
      myReview: null,
    });
  });

  it("offers what was bought together", async () => {
    const { tab, item, handle } = await withItem();
    const partner = await store.variant({ price: "3.00" });
    await store.buy([
      [item, 1],
      [partner, 1],
    ]);
    const recommendations = [{ title: partner.title, price: { amount: "3.00" }, inStock: true }];
    await expect.poll(() => tab.ask("productPage", { handle })).toMatchObject({ recommendations });
    expect(await tab.ask("cartPage")).toMatchObject({ recommendations, degraded: [] });
    expect((await tab.ask("homePage")).bestSellers).toHaveLength(2);
  });
});
