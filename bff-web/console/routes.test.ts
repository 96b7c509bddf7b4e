import { readFileSync } from "node:fs";
import { buildSchema, getNamedType, isObjectType, parse } from "graphql";
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { type Commerce, commerce, password } from "#test/commerce";
import { consoleTab, signedInTab, staffAccount } from "#test/console";
import { type Shop, startShop } from "#test/shop";
import { browser, startWebInstance } from "#test/web";
import { transports } from "../../test/front-door/clients.js";
import { credentialRefusal } from "./credential-guard.js";

let shop: Shop;
let store: Commerce;
let url: string;

beforeAll(async () => {
  shop = await startShop({
    components: ["catalog", "inventory", "carts", "pricing", "orders", "payments", "shipping"],
    apart: ["customers", "bff-web"],
    environment: { STOA_WEB_ALLOWED_ORIGINS: "https://shop.example.com" },
  });
  store = commerce(shop);
  url = shop.urlOf("bff-web");
  await store.openForBusiness();
});
afterAll(() => shop?.dispose());
afterEach(() => vi.useRealTimers());

const codesOf = ({ errors }) => errors.map(({ extensions }) => extensions.code);

function skipMinutes(minutes: number) {
  vi.useFakeTimers({
    toFake: ["Date"],
    now: Date.now() + minutes * 60_000,
    shouldAdvanceTime: true,
  });
}

describe("the session", () => {
  it("signs staff in and out, and keeps its tokens from scripts", async () => {
    const tab = consoleTab(url);
    const account = await staffAccount(shop, "CATALOG", "VIEWER");
    const staff = { email: account.email, name: "Test Staff", roles: ["CATALOG", "VIEWER"] };
    expect(await tab.send("GET", "session")).toEqual({ status: 200, staff: null });
    expect(await tab.signIn(account)).toEqual({ status: 200, staff });
    expect(tab.setCookies[0]).toMatch(/^stoa_console=.*; HttpOnly; SameSite=Lax$/);
    expect(await tab.send("GET", "session")).toEqual({ status: 200, staff });
    const copy = consoleTab(url, tab.cookie);
    expect(await tab.send("DELETE", "session")).toEqual({ status: 200, staff: null });
    expect(tab.cookie).toBe("");
    skipMinutes(8);
    expect(await copy.send("GET", "session")).toEqual({ status: 200, staff: null });
  });

  it("refuses a customer, and leaves no session behind", async () => {
    const [tab, customer] = [consoleTab(url), await store.customer()];
    expect(await tab.signIn(customer)).toEqual({
      status: 403,
      errors: [{ field: "email", message: expect.stringContaining("customer's account") }],
    });
    expect(tab.cookie).toBe("");
    const { data } = await shop.graphql(
      "{ myData { sessions { startedAt } } }",
      {},
      customer.token,
    );
    expect(data.myData.sessions).toHaveLength(1);
  });

  it.each([
    [{}, 400, ["email", "password"]],
    [{ email: "a@example.com", password: 7 }, 400, ["password"]],
    [[], 400, [null]],
    [{ email: "a@example.com", password: "x".repeat(20_000) }, 413, [null]],
  ])("names the field at fault (%#)", async (body, status, fields) => {
    const answer = await consoleTab(url).send("POST", "session", body);
    expect([answer.status, answer.errors.map(({ field }) => field)]).toEqual([status, fields]);
  });

  it("refuses a wrong password", async () => {
    const { email } = await staffAccount(shop, "ADMIN");
    const answer = await consoleTab(url).send("POST", "session", { email, password: "not it" });
    expect(answer).toMatchObject({ status: 401, errors: [{ message: expect.any(String) }] });
  });

  it("is not the shop's session", async () => {
    const shopper = browser(url);
    await shopper.signIn(await staffAccount(shop, "ADMIN"));
    const renamed = shopper.cookie.replace("stoa_session", "stoa_console");
    const tab = consoleTab(url, `${shopper.cookie}; ${renamed}`);
    expect((await tab.send("GET", "session")).staff).toBeNull();
  });

  it("is renewed by an operation once its token has expired", async () => {
    const tab = await signedInTab(shop, "VIEWER");
    skipMinutes(20);
    expect((await tab.graphql("{ me { name } }")).data.me.name).toBe("Test Staff");
    expect(tab.setCookies).toHaveLength(2);
  });

  it.each(["session", "graphql"])("keeps other sites and forms from /console/%s", async (path) => {
    const tab = await signedInTab(shop, "ADMIN");
    const post = async (headers) => (await tab.send("POST", path, {}, headers)).status;
    expect(await post({ origin: "https://shop.example.com" })).toBe(403);
    expect(await post({ "sec-fetch-site": "cross-site" })).toBe(403);
    expect(await post({ "content-type": "text/plain" })).toBe(415);
  });
});

describe("the graph", () => {
  it("is closed without a session, whatever token is sent", async () => {
    const headers = { authorization: `Bearer ${shop.staffToken}` };
    const query = "{ products { totalCount } }";
    const answer = await consoleTab(url).send("POST", "graphql", { query }, headers);
    expect([answer.status, codesOf(answer)]).toEqual([401, ["UNAUTHENTICATED"]]);
  });

  it("acts with the staff member's own roles", async () => {
    const order = await store.buy([[await store.variant(), 1]]);
    const cancel = "mutation ($id: ID!) { cancelOrder(id: $id) { order { status } } }";
    const [viewer, support] = [
      await signedInTab(shop, "VIEWER"),
      await signedInTab(shop, "SUPPORT"),
    ];
    expect(codesOf(await viewer.graphql(cancel, { id: order.id }))).toEqual(["FORBIDDEN"]);
    const { data } = await support.graphql(cancel, { id: order.id });
    expect(data.cancelOrder.order.status).toBe("CANCELLED");
  });

  it("has the gateway's validation and limits", async () => {
    const tab = await signedInTab(shop, "ADMIN");
    const aliases = Array.from({ length: 101 }, (_, index) => `a${index}: __typename`).join(" ");
    expect(codesOf(await tab.graphql(`{ ${aliases} }`))).toEqual(["LIMIT_EXCEEDED"]);
    expect(codesOf(await tab.graphql("{ nothing }"))).toEqual(["GRAPHQL_VALIDATION_FAILED"]);
    expect(codesOf(await tab.graphql("{"))).toEqual(["GRAPHQL_PARSE_FAILED"]);
  });

  it.each(transports.filter(({ name }) => name !== "graphql-ws"))(
    "streams orders over $name",
    async ({ open }) => {
      const { cookie } = await signedInTab(shop, "VIEWER");
      const endpoint = new URL("/console/graphql", url).href;
      const query = "subscription { ordersUpdated { id } }";
      const stream = open(endpoint, { query, headers: { cookie } });
      const { id } = await store.buy([[await store.variant(), 1]]);
      await expect.poll(() => stream.values.map((order) => order.id)).toContain(id);
      const stranger = open(endpoint, { query });
      await expect.poll(() => JSON.stringify(stranger.errors)).toContain("UNAUTHENTICATED");
    },
  );

  it("hands out no credential, under an alias or through a fragment", async () => {
    const tab = await signedInTab(shop, "ADMIN");
    const { email } = await staffAccount(shop, "ADMIN");
    const operations = [
      `mutation { a: signIn(input: { email: "${email}", password: "${password}" }) { b: accessToken } }`,
      `mutation { rotateWebhookSecret(id: "x") { ...F } } fragment F on WebhookSecretPayload { s: secret }`,
      `mutation { createApiKey(input: { name: "k", roles: [ADMIN] }) { apiKey { id } } }`,
    ];
    for (const operation of operations) {
      expect(codesOf(await tab.graphql(operation))).toEqual(["FORBIDDEN"]);
    }
    expect((await tab.graphql("{ apiKeys { nodes { id } } }")).data.apiKeys.nodes).toEqual([]);
  });

  it("refuses every mutation of the gateway whose payload has an access token", () => {
    const file = new URL("../../gateway/schema.graphql", import.meta.url);
    const mutations = buildSchema(readFileSync(file, "utf8")).getMutationType().getFields();
    const granting = Object.values(mutations).filter(({ type }) => {
      const payload = getNamedType(type);
      return isObjectType(payload) && "accessToken" in payload.getFields();
    });
    const passing = granting.filter(
      ({ name }) => !credentialRefusal(parse(`mutation { ${name} }`)),
    );
    expect([granting.length > 5, passing]).toEqual([true, []]);
  });
});

it("says so when the gateway is down", async () => {
  const { cookie } = await signedInTab(shop, "ADMIN");
  const nowhere = shop.urlOf("bff-mobile");
  const tab = consoleTab(await startWebInstance(shop, { STOA_GATEWAY_URL: nowhere }), cookie);
  expect((await tab.send("GET", "session")).staff.roles).toEqual(["ADMIN"]);
  expect(codesOf(await tab.graphql("{ me { name } }"))).toEqual(["UNAVAILABLE"]);
  expect(await tab.signIn({ email: "a@example.com" })).toMatchObject({ status: 503 });
});

it("keeps staff signed in while customers is down", async () => {
  const tab = await signedInTab(shop, "ADMIN");
  const query = "{ discounts { nodes { id } } }";
  await shop.stop("customers");
  onTestFinished(() => shop.start("customers"));
  skipMinutes(8);
  expect((await tab.graphql(query)).data.discounts.nodes).toEqual([]);
  skipMinutes(8);
  expect(codesOf(await tab.graphql(query))).toEqual(["UNAVAILABLE"]);
  expect((await tab.send("GET", "session")).staff.roles).toEqual(["ADMIN"]);
});
