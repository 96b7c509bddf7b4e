import { afterAll, beforeAll, describe } from "vitest";
import { describeInBrowser } from "#test/browser";
import { commerce, password } from "#test/commerce";
import { buildTimeoutMs, go } from "#test/go";
import { startShop } from "#test/shop";
import { seedDemoShop } from "../../cli/demo/seed.js";
import { accounts } from "./shop/accounts.js";
import { browsing } from "./shop/browsing.js";
import { buying } from "./shop/buying.js";
import { outages } from "./shop/outages.js";
import { createShopper, type Stage } from "./shop/shopper.js";
import { stripe } from "./shop/stripe.js";
import { untrustedText } from "./shop/untrusted-text.js";

// One shop serves every suite. What is `apart` is reached over sockets, and can be stopped.
describeInBrowser("the shop in a browser", (openPage) => {
  const stage: Stage = {
    visit: async (options) => createShopper(await openPage({ baseURL: stage.webUrl, ...options })),
  };

  beforeAll(async () => {
    const usual = ["catalog", "pricing", "orders", "shipping", "loyalty", "notifications"];
    const shop = await startShop({
      components: go ? [...usual, "reviews"] : usual,
      apart: ["carts", "customers", "inventory", "payments", "bff-web"],
    });
    const webUrl = new URL(shop.urlOf("bff-web")).origin;
    Object.assign(stage, { shop, webUrl, store: commerce(shop) });
    await seedDemoShop({
      gatewayUrl: shop.urlOf("gateway"),
      webUrl,
      staffToken: shop.staffToken,
      passwords: { customer: password, staff: password },
    });
  }, buildTimeoutMs);
  afterAll(() => stage.shop?.dispose());

  describe("browsing", () => browsing(stage));
  describe("buying", () => buying(stage));
  describe("accounts", () => accounts(stage));
  describe("untrusted text", () => untrustedText(stage));
  describe("outages", () => outages(stage));
  describe("with Stripe", () => stripe(stage));
});
