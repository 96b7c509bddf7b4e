import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { parse, validate } from "graphql";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { type Commerce, commerce } from "#test/commerce";
import { type Shop, startShop } from "#test/shop";
import { browser, startWebInstance, watchGateway, webOperation } from "#test/web";
import { missedAudits } from "../test/front-door/audit.js";
import { transports } from "../test/front-door/clients.js";
import { examples } from "./examples.js";
import { loadSchema } from "./schema.js";

const storefront = "https://shop.example.com";
const sandbox = "https://studio.apollographql.com";
let shop: Shop;
let store: Commerce;
let url: string;

beforeAll(async () => {
  const domains = ["customers", "catalog", "inventory", "carts", "pricing", "orders", "payments"];
  shop = await startShop({
    components: [...domains, "shipping", "bff-web"],
    environment: { STOA_WEB_ALLOWED_ORIGINS: `http://localhost:5173, ${storefront}/` },
  });
  store = commerce(shop);
  url = shop.urlOf("bff-web");
  await store.openForBusiness();
});
afterAll(() => shop?.dispose());

function post(headers: object, to = url) {
  const body = JSON.stringify({ query: "mutation { signOut { userErrors { code } } }" });
  const json = { "content-type": "application/json" };
  return fetch(to, { method: "POST", headers: { ...json, ...headers }, body });
}

it("passes every audit of graphql-http", async () => {
  expect(await missedAudits(url)).toEqual([]);
});

it.each(examples)("has a valid example: $title", async ({ query }) => {
  expect(validate(await loadSchema(), parse(query))).toEqual([]);
});

it("works with curl and a cookie jar", async () => {
  const folder = mkdtempSync(join(tmpdir(), "stoa-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const jar = join(folder, "cookies");
  async function curl(operation: object) {
    const flags = ["-q", "-s", "--noproxy", "*", "-b", jar, "-c", jar];
    const json = ["-H", "content-type: application/json", "-d", JSON.stringify(operation)];
    return JSON.parse((await promisify(execFile)("curl", [...flags, ...json, url])).stdout).data;
  }
  await curl(webOperation("addToCart", { variantId: (await store.variant()).id }));
  const query = "{ viewer { cartItemCount } }";
  expect(await curl({ query })).toEqual({ viewer: { cartItemCount: 1 } });
});

it("asks the gateway once for each page", async () => {
  const gateway = await watchGateway(shop);
  const tab = browser(await startWebInstance(shop, { STOA_GATEWAY_URL: gateway.url }));
  await tab.ask("viewer");
  await tab.ask("cartPage");
  expect(gateway.operations).toEqual([]);
  await tab.signIn(await store.customer());
  await tab.ask("addToCart", { variantId: (await store.variant()).id });
  gateway.operations.length = 0;
  const pages = ["viewer", "homePage", "listingPage", "cartPage", "checkoutPage", "accountPage"];
  for (const page of pages) {
    await tab.ask(page);
  }
  await tab.ask("productPage", { handle: "any" });
  await tab.ask("orderPage", { id: "any" });
  expect(gateway.operations.map((name) => name.toLowerCase())).toEqual(
    [...pages, "productPage", "orderPage"].map((name) => name.toLowerCase()),
  );
});

it.each(transports)("follows a guest's order over $name, and only theirs", async ({ open }) => {
  const tab = browser(url);
  await tab.ask("addToCart", { variantId: (await store.variant()).id });
  const { id } = (await tab.checkout()).order;
  const query = `subscription ($id: ID!) {
    orderUpdated(id: $id) { order { status payment { captured { formatted } } } }
  }`;
  const headers = { cookie: tab.cookie, "x-locale": "de" };
  const stream = open(url, { query, variables: { id }, headers });
  await expect
    .poll(() => stream.values.at(-1).order.payment.captured.formatted)
    .toBe("15,00\u00a0$");
  await store.ship(id);
  await expect.poll(() => stream.values.at(-1).order.status).toBe("SHIPPED");
  expect(stream.errors).toEqual([]);
  const stranger = open(url, { query, variables: { id }, token: shop.staffToken });
  await expect.poll(() => stranger.values).toEqual([null]);
});

describe("other sites", () => {
  it("may use the cookie only if they are listed", async () => {
    const { headers } = await post({ origin: storefront });
    expect(Object.fromEntries(headers)).toMatchObject({
      "access-control-allow-origin": storefront,
      "access-control-allow-credentials": "true",
      "cache-control": "no-store",
      "x-content-type-options": "nosniff",
      "x-frame-options": "DENY",
    });
    expect((await post({ origin: new URL(url).origin })).status).toBe(200);
    expect((await post({ origin: "https://other.example.com" })).status).toBe(403);
    expect((await post({ origin: "null" })).status).toBe(403);
  });

  it("cannot send a mutation by a form or a link", async () => {
    expect((await post({ "content-type": "text/plain" })).status).toBe(415);
    const query = encodeURIComponent("mutation { signOut { userErrors { code } } }");
    expect((await fetch(`${url}?query=${query}`)).status).toBe(405);
  });

  it("may open a WebSocket only if they are listed", async () => {
    const from = (origin: string) => browser(url, { headers: { origin } }).overSocket("viewer");
    const [listed, other] = [from(storefront), from("https://other.example.com")];
    await expect.poll(() => listed[0].data.viewer.cartItemCount).toBe(0);
    await expect.poll(() => other[0].errors[0].message).toContain("403");
  });

  it("include the hosted Sandbox in development only", async () => {
    const production = await startWebInstance(shop, { STOA_MODE: "production" });
    expect((await post({ origin: sandbox })).status).toBe(200);
    expect((await post({ origin: sandbox }, production)).status).toBe(403);
  });
});

it.each([
  ["STOA_WEB_ALLOWED_ORIGINS", "*"],
  ["STOA_WEB_ALLOWED_ORIGINS", "https://shop.example.com/page"],
  ["STOA_SESSION_SECRET", ""],
  ["STOA_OLD_SESSION_SECRETS", "short"],
])("does not start with %s set to '%s'", async (name, value) => {
  await expect(startWebInstance(shop, { [name]: value })).rejects.toThrow(name);
});
