import { randomUUID } from "node:crypto";
import { expect, it, onTestFinished } from "vitest";
import { commerce } from "#test/commerce";
import { buildTimeoutMs, go } from "#test/go";
import { mobileApp, sellingDomains } from "#test/mobile";
import { startShop } from "#test/shop";

it.skipIf(!go)("counts a replayed review once", { timeout: buildTimeoutMs }, async () => {
  const shop = await startShop({
    components: [...sellingDomains, "bff-mobile"],
    apart: ["reviews"],
  });
  onTestFinished(shop.dispose);
  const [store, app] = [commerce(shop), mobileApp(shop.urlOf("bff-mobile"))];
  const [{ productId }, { token }] = [await store.variant(), await store.customer(null)];
  const review = { idempotencyKey: randomUUID(), productId, rating: 4, title: "Good" };
  await expect.poll(() => app("WriteReview", review, token)).toEqual({ userErrors: [] });
  await app("WriteReview", review, token);

  const [{ handle, rating }] = (await app("Feed")).nodes;
  expect(rating).toBe(4);
  expect(await app("Product", { handle })).toMatchObject({ rating: 4, reviewCount: 1 });
  expect(await app("Reviews", { productId })).toMatchObject({
    nodes: [{ title: "Good" }],
    degraded: [],
  });
  const { userErrors } = await app("WriteReview", { ...review, rating: 6 }, token);
  expect(userErrors).toMatchObject([{ field: ["rating"] }]);
});
