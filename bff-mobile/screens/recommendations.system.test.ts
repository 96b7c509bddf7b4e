import { expect, it, onTestFinished } from "vitest";
import { commerce } from "#test/commerce";
import { mobileApp, sellingDomains } from "#test/mobile";
import { skipsPython } from "#test/python";
import { startShop } from "#test/shop";

// The first start installs the service's packages.
const timeout = 900_000;

it.skipIf(skipsPython)("recommends at home, on a product and in a cart", { timeout }, async () => {
  const shop = await startShop({
    components: [...sellingDomains, "recommendations", "bff-mobile"],
  });
  onTestFinished(shop.dispose);
  const [store, app] = [commerce(shop), mobileApp(shop.urlOf("bff-mobile"))];
  await store.openForBusiness();
  const [tent, pegs] = [await store.variant(), await store.variant({ price: "2.50" })];
  await store.buy([
    [tent, 1],
    [pegs, 1],
  ]);

  await expect.poll(async () => (await app("Home")).bestSellers).toHaveLength(2);
  const { handle } = (await app("Home")).bestSellers.find(({ title }) => title === tent.title);
  const recommendations = [{ title: pegs.title, price: "2.50" }];
  await expect.poll(() => app("Product", { handle })).toMatchObject({ recommendations });
  const id = await store.cart([[tent, 1]]);
  expect(await app("Cart", { id })).toMatchObject({ recommendations, degraded: [] });
});
