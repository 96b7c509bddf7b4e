import { getIntrospectionQuery, parse } from "graphql";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { connectGateway, type GatewayClient } from "#platform/graphql/gateway-client";
import { newCall } from "#platform/rpc/call";
import { createHost } from "#platform/runtime/host";
import { commerce } from "#test/commerce";
import { graphqlClient } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";
import { examples } from "../../gateway/examples.js";
import { missedAudits } from "./audit.js";

let shop: Shop;
let gateway: GatewayClient;
const disposals = [];

beforeAll(async () => {
  shop = await startShop({ components: ["catalog"] });
  await commerce(shop).variant();
  gateway = await connectGateway(
    createHost({
      running: [],
      ports: new Map([["gateway", { graph: 0 }]]),
      environment: shop.environment,
      onDispose: (dispose) => disposals.push(dispose),
    }),
  );
});

afterAll(async () => {
  await Promise.all(disposals.map((dispose) => dispose()));
  await shop?.dispose();
});

it("passes every audit of graphql-http", async () => {
  expect(await missedAudits(shop.urlOf("gateway"))).toEqual([]);
});

it("answers introspection", async () => {
  const query = getIntrospectionQuery({ specifiedByUrl: true, inputValueDeprecation: true });
  expect((await shop.field(query)).subscriptionType.name).toBe("Subscription");
});

it.each(examples.filter(({ query }) => !query.includes("subscription")))(
  "runs the example: $title",
  async ({ query }) => {
    expect(await shop.graphql(query)).toHaveProperty("data");
  },
);

it("refuses pages within pages by their cost", async () => {
  const { errors } = await shop.graphql(`{
    products(first: 250) { nodes { collections { products(first: 250) { nodes { id title } } } } }
  }`);
  expect(errors).toMatchObject([{ extensions: { limit: "STOA_MAX_COST", maximum: 500_000 } }]);
});

it.each([
  ["STOA_MAX_BODY_BYTES", `{ __typename } #${"x".repeat(9_000_000)}`],
  ["STOA_MAX_TOKENS", `{ ${"__typename ".repeat(20_000)} }`],
  ["STOA_MAX_ALIASES", `{ ${"__typename ".repeat(500)} }`],
  ["STOA_MAX_DEPTH", `${"{ a ".repeat(50)}${"}".repeat(50)}`],
])("holds the gateway and a subgraph's port to %s", async (limit, query) => {
  for (const name of ["gateway", "catalog"]) {
    const { errors } = await graphqlClient(shop.urlOf(name)).graphql(query);
    expect(errors).toMatchObject([{ extensions: { code: "LIMIT_EXCEEDED", limit } }]);
  }
});

describe("a subgraph, asked as a router would", () => {
  const catalog = () => graphqlClient(shop.urlOf("catalog"));
  const query = `query ($representations: [_Any!]!) {
    _entities(representations: $representations) { ... on Product { id } }
  }`;

  it("gives entities in order, and fails only the representations that are wrong", async () => {
    const [{ id }] = (await shop.field("{ products { nodes { id } } }")).nodes;
    const [known, gone] = [id, "gone"].map((key) => ({ __typename: "Product", id: key }));
    const wrong = [{ __typename: "Money" }, { id }, "text", { __typename: "Product" }];
    const representations = [gone, known, ...wrong, known];
    const { data, errors } = await catalog().graphql(query, { representations });
    expect(data?._entities).toEqual([null, { id }, null, null, null, null, { id }]);
    expect(errors).toMatchObject(
      ["__typename", "__typename", "__typename", "key of Product: id"].map((field, index) => ({
        message: expect.stringContaining(field),
        path: ["_entities", index + 2],
        extensions: { code: "BAD_USER_INPUT" },
      })),
    );
  });

  it("gives no entities for no representations", async () => {
    expect(await catalog().field(query, { representations: [] })).toEqual([]);
  });

  it("has the router send the text of a persisted query", async () => {
    const response = await fetch(shop.urlOf("catalog"), {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ extensions: { persistedQuery: { version: 1, sha256Hash: "0" } } }),
    });
    expect((await response.json()).errors).toMatchObject([
      { message: "PersistedQueryNotSupported" },
    ]);
  });
});

describe("a BFF's client", () => {
  const unavailable = expect.objectContaining({ extensions: { code: "UNAVAILABLE" } });

  it("names the fields that an outage took, and keeps the rest", async () => {
    const document = parse("{ me { id } products { nodes { variants { stock { inStock } } } } }");
    const answer = await gateway.query(document, {}, newCall());
    expect(answer.unavailable.sort()).toEqual(["me", "products.nodes.variants.stock"]);
    const paths = ["me", "products", "product", "products.pageInfo"];
    expect(paths.filter(answer.isDegraded)).toEqual(["me", "products"]);
    expect(answer.require("products").nodes).toEqual([{ variants: [{ stock: null }] }]);
    expect(() => answer.require("me")).toThrow(unavailable);
  });

  it("throws any other error with its code", async () => {
    const answer = gateway.query(
      parse("{ products { nodes { id } } }"),
      {},
      newCall({ token: "x" }),
    );
    await expect(answer).rejects.toMatchObject({ extensions: { code: "UNAUTHENTICATED" } });
  });

  it("throws when a mutation could not be made", async () => {
    const answer = gateway.mutate(parse("mutation { createCart { cart { id } } }"), {}, newCall());
    await expect(answer).rejects.toEqual(unavailable);
  });
});
