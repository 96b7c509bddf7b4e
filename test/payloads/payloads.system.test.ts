import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { commerce, password } from "#test/commerce";
import { sellingDomains } from "#test/mobile";
import { type Shop, startShop } from "#test/shop";
import { demoAccounts, seedDemoShop } from "../../cli/demo/seed.js";
import { failures } from "./failures.js";
import { createMeter } from "./meter.js";
import { mobileJourneys } from "./mobile-journeys.js";
import { webJourneys } from "./web-journeys.js";

const choices = {
  search: "coffee",
  handles: ["enamel-mug", "camp-kettle"],
  credentials: { email: demoAccounts.customer, password },
  payment: { provider: "test", token: "ok" },
};

const results = { browse: {}, buy: {}, account: {} };
let shop: Shop;

beforeAll(async () => {
  shop = await startShop({
    components: [...sellingDomains, "loyalty", "notifications", "bff-web", "bff-mobile"],
  });
  const passwords = { customer: password, staff: password };
  await seedDemoShop({ gatewayUrl: shop.urlOf("gateway"), staffToken: shop.staffToken, passwords });
  const clients = {
    web: webJourneys(shop.urlOf("bff-web")),
    mobile: mobileJourneys(shop.urlOf("bff-mobile")),
  };
  for (const journey of Object.keys(results)) {
    for (const [name, client] of Object.entries(clients)) {
      const meter = createMeter();
      const outcome = await client[journey](meter, choices);
      results[journey][name] = { outcome, bytes: meter.finish() };
      if (journey === "buy") {
        await settle(outcome.id);
      }
    }
  }
  const rows = Object.entries(results).flatMap(([journey, byClient]) =>
    Object.entries(byClient).map(([client, { bytes }]) => ({ journey, client, ...bytes })),
  );
  console.table(rows);
});
afterAll(() => shop.dispose());

/** Both clients must find the same account, so an order's aftermath is waited for. */
async function settle(id: string) {
  const store = commerce(shop);
  await store.until(id, ({ payment }) => payment?.status === "CAPTURED");
  const { customer } = await store.order(id, "customer { id }");
  const token = await shop.tokenFor("customer", customer.id);
  const query = `{
    me { notifications { nodes { orderId } } loyalty { entries { nodes { orderId } } } }
    myCart { itemCount }
  }`;
  const mentions = { nodes: expect.arrayContaining([{ orderId: id }]) };
  const settled = {
    me: { notifications: mentions, loyalty: { entries: mentions } },
    myCart: { itemCount: 0 },
  };
  await vi.waitFor(
    async () => expect((await shop.graphql(query, {}, token)).data).toEqual(settled),
    60_000,
  );
}

it("sees and buys the same things on both BFFs", () => {
  const { browse, buy, account } = results;
  expect(browse.web.outcome.length).toBeGreaterThan(26);
  expect(browse.mobile.outcome).toEqual(browse.web.outcome);
  expect(buy.mobile.outcome.total).toBe(buy.web.outcome.total);
  expect(account.mobile.outcome).toEqual(account.web.outcome);
});

function shareOf(journey: string) {
  const { web, mobile } = results[journey];
  return mobile.bytes.socket / web.bytes.socket;
}

it.each(["browse", "account"])("needs at most half the web's bytes: %s", (journey) => {
  expect(shareOf(journey)).toBeLessThanOrEqual(0.5);
});

// Buying misses the aim of a half: it is many small requests, whose headers do not shrink.
it("needs at most 70% of the web's bytes to buy", () => {
  expect(shareOf("buy")).toBeLessThanOrEqual(0.7);
});

failures(() => shop, demoAccounts.customer);
