import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { type Commerce, commerce, times } from "#test/commerce";
import { userErrors } from "#test/graphql";
import { projectRoot, watch } from "#test/launcher";
import { skipsPython } from "#test/python";
import { type Shop, startShop } from "#test/shop";

describe.skipIf(skipsPython)("recommendations through the gateway", () => {
  let shop: Shop;
  let store: Commerce;
  let [tent, pegs, mallet, socks] = [];

  const buy = (...items) => store.buy(items.map((item) => [item, 1]));
  const titles = (products) => products.map(({ title }) => title);

  async function recommended({ productId }, first = 4, token = undefined) {
    const query = `query ($productId: ID!, $first: Int!) {
      product(id: $productId) { recommendations(first: $first) { title } }
    }`;
    return titles((await shop.field(query, { productId, first }, token)).recommendations);
  }

  function setPublished({ productId }, published: boolean) {
    const query = `mutation ($productId: ID!, $published: Boolean!) {
      setProductPublished(id: $productId, published: $published) { ${userErrors} }
    }`;
    return shop.mutate(query, { productId, published }, shop.staffToken);
  }

  beforeAll(async () => {
    const checkout = ["catalog", "inventory", "carts", "pricing", "orders", "payments", "shipping"];
    shop = await startShop({ components: [...checkout, "recommendations"] });
    store = commerce(shop);
    await store.openForBusiness();
    [tent, pegs, mallet, socks] = await times(4, () => store.variant());
    await times(2, () => buy(tent, pegs));
    await buy(tent, mallet);
    await times(4, () => buy(socks));
    const sold = () => shop.sql("recommendations", "select sum(orders)::integer from sales");
    await vi.waitFor(async () => expect(await sold()).toEqual([{ sum: 10 }]), 60_000);
  }, 900_000);

  afterAll(() => shop?.dispose());

  test("best sellers are ranked by the orders that they are in", async () => {
    const bestSellers = await shop.field("{ bestSellers { title } }");
    expect(titles(bestSellers)).toEqual(titles([socks, tent, pegs, mallet]));
  });

  test("each product of a page has its own partners first, and then best sellers", async () => {
    const { nodes } = await shop.field(
      "{ products { nodes { title recommendations(first: 2) { title } } } }",
    );
    const lists = nodes.map(({ title, recommendations }) => [title, titles(recommendations)]);
    expect(Object.fromEntries(lists)).toMatchObject({
      [tent.title]: titles([pegs, mallet]),
      [pegs.title]: titles([tent, socks]),
      [socks.title]: titles([tent, pegs]),
    });
  });

  test("a cart is never offered what it holds, and an empty one gets best sellers", async () => {
    const query = "query ($id: ID!) { cart(id: $id) { recommendations(first: 3) { title } } }";
    const offered = async (...items) => {
      const id = await store.cart(items.map((item) => [item, 1]));
      return titles((await shop.field(query, { id })).recommendations);
    };
    expect(await offered(tent, pegs)).toEqual(titles([mallet, socks]));
    expect(await offered()).toEqual(titles([socks, tent, pegs]));
  });

  test("a product unpublished before the news arrives is replaced, for staff too", async () => {
    await shop.stopNats();
    await setPublished(pegs, false);
    expect(await recommended(tent, 2)).toEqual(titles([mallet, socks]));
    expect(await recommended(tent, 2, shop.staffToken)).toEqual(titles([mallet, socks]));
    await setPublished(pegs, true);
    await shop.startNats();
    await expect.poll(() => recommended(tent, 2)).toEqual(titles([pegs, mallet]));
  });

  test("a product that the catalog has never heard of neither shows nor nulls the list", async () => {
    await shop.sql("recommendations", "insert into sales values ('product_unknown', 100)");
    expect(titles(await shop.field("{ bestSellers(first: 1) { title } }"))).toEqual([socks.title]);
  });

  test("a cancelled order is taken back", async () => {
    const lamp = await store.variant();
    const order = await buy(mallet, lamp);
    await expect.poll(() => recommended(mallet, 1)).toEqual([lamp.title]);
    await store.cancel(order.id);
    await expect.poll(() => recommended(mallet)).toEqual(titles([tent, socks, pegs]));
  });

  test.each([-1, 51])("first: %i is refused by name", async (first) => {
    const { data, errors } = await shop.graphql(`{ bestSellers(first: ${first}) { id } }`);
    expect(data).toEqual({ bestSellers: null });
    expect(errors).toMatchObject([
      {
        message: "first: Use a whole number from 0 to 50.",
        extensions: { code: "BAD_USER_INPUT" },
      },
    ]);
  });

  test.each([
    ["connect", "grpc-v1"],
    ["grpc", "grpc-v1"],
    ["grpc", "grpc-v1alpha"],
    ["grpcweb", "grpc-v1"],
  ])("buf curl calls over %s, with %s reflection", async (protocol, reflection) => {
    const method = "stoa.recommendations.v1.RecommendationsService/ListBestSellers";
    const url = `${shop.urlOf("recommendations", "rpc")}/${method}`;
    const flags = ["--protocol", protocol, "--reflect-protocol", reflection, "--data", "{}"];
    const buf = join(projectRoot, "node_modules", ".bin", "buf");
    const { stdout, stderr } = await watch(buf, ["curl", "--http2-prior-knowledge", ...flags, url])
      .ended;
    expect(stderr).toBe("");
    expect(JSON.parse(stdout).productIds).toContain(socks.productId);
  });
});
