import { afterAll, beforeAll, expect, it } from "vitest";
import { userErrors } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";
import { demoAccounts, isCatalogEmpty, seedDemoShop } from "./seed.js";

const passwords = { customer: "a customer's password", staff: "a password for staff" };
let shop: Shop;
let wasEmpty: boolean;
let interruption: Error;

const isEmpty = () => isCatalogEmpty(shop.urlOf("gateway"), shop.staffToken);

function seed() {
  const { staffToken } = shop;
  return seedDemoShop({
    gatewayUrl: shop.urlOf("gateway"),
    staffToken,
    passwords,
    currency: "KWD",
  });
}

beforeAll(async () => {
  shop = await startShop({
    components: ["catalog", "customers", "pricing", "shipping"],
    apart: ["inventory"],
    environment: { STOA_CURRENCY: "KWD" },
  });
  wasEmpty = await isEmpty();
  await shop.stop("inventory");
  interruption = await seed().catch((error) => error);
  await shop.start("inventory");
  await seed();
});
afterAll(() => shop.dispose());

async function listProducts() {
  const { nodes } = await shop.field(`{
    products(first: 250) {
      nodes {
        id handle collections { handle }
        variants { id prices { currency } stock { inStock available allowBackorder } }
      }
    }
  }`);
  return nodes;
}

async function signIn(role: "customer" | "staff") {
  const query = `mutation ($input: SignInInput!) {
    signIn(input: $input) {
      customer { name isStaff addresses { isDefault address { country } } }
      ${userErrors}
    }
  }`;
  const input = { email: demoAccounts[role], password: passwords[role] };
  return (await shop.mutate(query, { input })).customer;
}

it("tells an empty catalog from a seeded one", async () => {
  expect([wasEmpty, await isEmpty()]).toEqual([true, false]);
});

it("says why it was cut short, and then finishes with each product once", async () => {
  expect(interruption.message).toContain("inventory is unavailable");
  const products = await listProducts();
  expect(products).toHaveLength(30);
  for (const { collections, variants } of products) {
    expect(collections).toHaveLength(1);
    for (const { prices } of variants) {
      expect(prices.map(({ currency }) => currency)).toEqual(["USD", "EUR", "JPY", "KWD"]);
    }
  }
});

it("leads with the mug, and has one product in each unusual state of stock", async () => {
  const products = await listProducts();
  expect(products[0].handle).toBe("enamel-mug");
  const unusual = products.flatMap(({ handle, variants }) =>
    variants.filter(({ stock }) => stock.available !== 500).map(({ stock }) => [handle, stock]),
  );
  expect(unusual).toEqual([
    ["dutch-oven", { inStock: true, available: 0, allowBackorder: true }],
    ["felted-mittens", { inStock: false, available: 0, allowBackorder: false }],
    ["knot-guide", { inStock: true, available: null, allowBackorder: false }],
  ]);
});

it("sets up shipping, tax and the discount code once", async () => {
  const query = `{
    shippingMethods { nodes { name countries } }
    taxRates { nodes { country } }
    discounts { nodes { code } }
  }`;
  const { data } = await shop.graphql(query, {}, shop.staffToken);
  expect(data.shippingMethods.nodes).toHaveLength(2);
  expect(data.shippingMethods.nodes).toContainEqual({ name: "Standard", countries: [] });
  expect(data.taxRates.nodes).toHaveLength(5);
  expect(data.discounts.nodes).toEqual([{ code: "WELCOME10" }]);
});

it("opens accounts that can sign in", async () => {
  expect(await signIn("customer")).toEqual({
    name: "Demo Customer",
    isStaff: false,
    addresses: [{ isDefault: true, address: { country: "US" } }],
  });
  expect(await signIn("staff")).toMatchObject({ name: "Demo Staff", isStaff: true });
});

it("leaves products and stock as they are when run again", async () => {
  const [{ variants }] = await listProducts();
  const count = (onHand: number) =>
    shop.mutate(
      `mutation { setStock(variantId: "${variants[0].id}", onHand: ${onHand}) { ${userErrors} } }`,
      {},
      shop.staffToken,
    );
  await count(7);
  const before = await listProducts();
  await seed();
  expect(await listProducts()).toEqual(before);
  await count(500);
});
