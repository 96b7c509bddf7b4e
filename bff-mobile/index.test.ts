import { createHash } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { PersistedQueryLink } from "@apollo/client/link/persisted-queries";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { commerce } from "#test/commerce";
import { graphqlClient } from "#test/graphql";
import {
  mobileApp,
  operationNamed,
  operations,
  persistedUrl,
  restartMobile,
  sellingDomains,
} from "#test/mobile";
import { type Shop, startShop } from "#test/shop";
import { missedAudits } from "../test/front-door/audit.js";
import { transports } from "../test/front-door/clients.js";
import { startRelay } from "../test/front-door/relay.js";

let shop: Shop;
let store: ReturnType<typeof commerce>;
let url: string;
let item: { id: string };

const folder = mkdtempSync(join(tmpdir(), "stoa-test-"));
const live = operationNamed("OrderUpdated");
const sha256 = (text: string) => createHash("sha256").update(text).digest("hex");

beforeAll(async () => {
  shop = await startShop({ components: sellingDomains, apart: ["bff-mobile"] });
  store = commerce(shop);
  url = shop.urlOf("bff-mobile");
  await store.openForBusiness();
  item = await store.variant();
});
afterAll(async () => {
  await shop.dispose();
  rmSync(folder, { recursive: true });
});

async function codeOf(address: string, headers = {}) {
  const { errors } = await (await fetch(address, { headers })).json();
  return errors?.[0].extensions.code;
}

function manifestFile(contents: object | string) {
  const file = join(folder, "manifest.json");
  const usual = { format: "apollo-persisted-query-manifest", version: 1 };
  writeFileSync(
    file,
    typeof contents === "string" ? contents : JSON.stringify({ ...usual, ...contents }),
  );
  return file;
}

describe("by default", () => {
  it("passes the graphql-http audit", async () => {
    expect(await missedAudits(url)).toEqual([]);
  });

  it.each(transports)("follows an order over $name", async ({ open }) => {
    const { id, orderToken } = await store.buy([[item, 1]]);
    const stream = open(url, { query: live.body, variables: { id }, token: orderToken });
    await expect
      .poll(() => stream.values.at(-1))
      .toMatchObject({ status: "CONFIRMED", shipments: [] });
    await store.ship(id, { carrier: "Post" });
    await expect
      .poll(() => stream.values.at(-1))
      .toMatchObject({ status: "SHIPPED", shipments: [{ carrier: "Post" }] });
    expect(stream.errors).toEqual([]);
  });

  it("publishes a manifest whose ids are the hashes of its operations", async () => {
    const manifest = await (await fetch(new URL("/manifest.json", url))).json();
    expect(manifest).toEqual({ format: "apollo-persisted-query-manifest", version: 1, operations });
    expect(operations.map(({ id }) => id)).toEqual(operations.map(({ body }) => sha256(body)));
  });

  it("answers 304 until the screen changes, and lets only the app keep it", async () => {
    const id = await store.cart([[item, 1]]);
    const address = persistedUrl(url, "Cart", { id, width: 100 });
    const { headers } = await fetch(address);
    const revalidate = () =>
      fetch(address, { headers: { "if-none-match": `"other", ${headers.get("etag")}` } });
    const unchanged = await revalidate();
    expect([unchanged.status, await unchanged.text()]).toEqual([304, ""]);
    for (const given of [headers, unchanged.headers]) {
      expect(Object.fromEntries(given)).toMatchObject({
        etag: headers.get("etag"),
        "cache-control": "private, no-cache",
        vary: "accept, accept-encoding, authorization, apollographql-client-version",
      });
    }
    await store.addToCart(id, item);
    expect((await (await revalidate()).json()).data.cart.itemCount).toBe(2);
  });

  it("lets nobody keep an error, and runs no persisted mutation by GET", async () => {
    const { headers } = await fetch(persistedUrl(url, "Orders"));
    expect([headers.get("etag"), headers.get("cache-control")]).toEqual([null, "no-store"]);
    expect((await fetch(persistedUrl(url, "CreateCart", { idempotencyKey: "1" }))).status).toBe(
      405,
    );
  });

  it.each(["br", "gzip"])("compresses with %s", async (encoding) => {
    const address = persistedUrl(url, "Cart", { id: await store.cart([[item, 1]]), width: 100 });
    const response = await fetch(address, { headers: { "accept-encoding": encoding } });
    expect(response.headers.get("content-encoding")).toBe(encoding);
    expect((await response.json()).data.cart.total).toBe("10.00");
  });

  it("gets the text from Apollo Client for a hash that it does not know", async () => {
    const persisted = new PersistedQueryLink({ sha256, useGETForHashedQueries: true });
    const link = persisted.concat(new HttpLink({ uri: url }));
    const client = new ApolloClient({ link, cache: new InMemoryCache() });
    const { data } = await client.query({ query: gql("{ feed { currency } }") });
    expect(data.feed.currency).toBe("USD");
    expect(await codeOf(`${url}?documentId=unknown`)).toBe("PERSISTED_QUERY_NOT_FOUND");
  });
});

it("asks the gateway once for each screen", async () => {
  const relay = await startRelay(shop.urlOf("gateway"));
  onTestFinished(relay.dispose);
  await restartMobile(shop, { STOA_GATEWAY_URL: relay.url });
  const { token } = await store.customer();
  const order = await store.buy([[item, 1]], { token });
  const cartId = await store.cart([[item, 1]], { token });
  const [{ handle }] = (await shop.field("{ products { nodes { handle } } }")).nodes;
  const screens = {
    Home: {},
    Feed: {},
    Filters: {},
    Product: { handle },
    Cart: {},
    Checkout: { cartId },
    Order: { id: order.id },
    Orders: {},
  };
  for (const [name, variables] of Object.entries(screens)) {
    expect(await mobileApp(url)(name, variables, token)).not.toBeNull();
  }
  expect(
    relay
      .sent()
      .join()
      .match(/POST \/graphql/g),
  ).toHaveLength(Object.keys(screens).length);
});

describe("with a minimum version, and only the manifest allowed", () => {
  const version = (value: string) => ({ "apollographql-client-version": value });

  beforeAll(() =>
    restartMobile(shop, { STOA_MOBILE_MIN_VERSION: "2.10.0", STOA_MOBILE_PERSISTED_ONLY: "true" }),
  );

  it("tells an old app to upgrade, whatever it asks for", async () => {
    const response = await fetch(`${url}?documentId=retired`, { headers: version("2.9.1") });
    expect((await response.json()).errors).toEqual([
      {
        message: "This app is out of date. Update it to version 2.10.0 or later.",
        extensions: { code: "UPGRADE_REQUIRED", minimumVersion: "2.10.0" },
      },
    ]);
    expect(
      await codeOf(persistedUrl(url, "Home", { width: 100 }), version("2.10.0")),
    ).toBeUndefined();
  });

  it("refuses any other id or text, even beside a listed id", async () => {
    const { id } = operationNamed("Filters");
    expect(await codeOf(`${url}?documentId=sha256:${id}`)).toBeUndefined();
    expect(await codeOf(`${url}?documentId=other`)).toBe("PERSISTED_QUERY_NOT_IN_LIST");
    expect(await codeOf(`${url}?documentId=${id}&query={__typename}`)).toBe(
      "QUERY_NOT_IN_SAFELIST",
    );
    const { errors } = await graphqlClient(url).graphql("{ __schema { types { name } } }");
    expect(errors).toMatchObject([{ extensions: { code: "QUERY_NOT_IN_SAFELIST" } }]);
  });

  it.each(transports)("holds to both over $name", async ({ open }) => {
    const query = 'subscription { orderUpdated(id: "any") { id } }';
    const old = open(url, { query, headers: version("2.9") });
    const unlisted = open(url, { query, headers: version("3") });
    await expect
      .poll(() => [old.codes, unlisted.codes])
      .toEqual([["UPGRADE_REQUIRED"], ["QUERY_NOT_IN_SAFELIST"]]);
  });

  it.each(transports.slice(0, 2))(
    "follows an order by its operation's id over $name",
    async ({ open }) => {
      const { id, orderToken } = await store.buy([[item, 1]]);
      const extensions = { persistedQuery: { version: 1, sha256Hash: live.id } };
      const stream = open(url, { query: "", extensions, variables: { id }, token: orderToken });
      await expect.poll(() => stream.values.at(-1)).toMatchObject({ status: "CONFIRMED" });
    },
  );
});

describe("with an operator's manifest", () => {
  const mine = {
    id: "mine",
    name: "Mine",
    type: "query",
    body: "query Mine { feed { currency } }",
  };

  it("serves its operations in place of the built-in ones", async () => {
    await restartMobile(shop, { STOA_MOBILE_MANIFEST_FILE: manifestFile({ operations: [mine] }) });
    const response = await fetch(`${url}?documentId=mine`);
    expect(await response.json()).toEqual({ data: { feed: { currency: "USD" } } });
    expect(await codeOf(persistedUrl(url, "Home", { width: 100 }))).toBe(
      "PERSISTED_QUERY_NOT_FOUND",
    );
  });

  it("finds every reference operation valid", async () => {
    await restartMobile(shop, { STOA_MOBILE_MANIFEST_FILE: manifestFile({ operations }) });
    expect(await codeOf(persistedUrl(url, "Home", { width: 100 }))).toBeUndefined();
  });

  it.each([
    ["is not JSON", "{"],
    ['at "version"', { version: 2, operations: [] }],
    ["Mine, that cannot run (Cannot query field", { operations: [{ ...mine, body: "{ gone }" }] }],
    ["Mine, that cannot run (Syntax Error", { operations: [{ ...mine, body: "{" }] }],
    ["Another one has its id", { operations: [mine, { ...mine, body: "{ __typename }" }] }],
  ])("does not start, and says: %s", async (words, contents) => {
    await expect(
      restartMobile(shop, { STOA_MOBILE_MANIFEST_FILE: manifestFile(contents) }),
    ).rejects.toThrow(words);
  });
});
