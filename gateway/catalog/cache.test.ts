import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { newCall } from "#platform/rpc/call";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { type Commerce, commerce } from "#test/commerce";
import { type Shop, startShop } from "#test/shop";
import { withCache } from "./cache.js";

describe("the catalog cache, in a shop", () => {
  let shop: Shop;
  let store: Commerce;

  beforeAll(async () => {
    shop = await startShop({ environment: { STOA_CATALOG_CACHE_BYTES: "1048576" } });
    store = commerce(shop);
    await store.openForBusiness();
  });
  afterAll(() => shop?.dispose());

  const read = ({ id }, token = undefined) =>
    shop.field(
      "query ($id: ID!) { variant(id: $id) { price { amount } stock { available } } }",
      { id },
      token,
    );

  /** Changes the price behind catalog's back, until a shopper is still told the one before. */
  async function cachedAtAnotherPrice() {
    const item = await store.variant({ price: "10.00", stock: 5 });
    const setPrice = (minorUnits) =>
      shop.sql("catalog", "update variants set prices = $1 where id = $2", [
        JSON.stringify([{ minorUnits, currency: "USD" }]),
        item.id,
      ]);
    await expect
      .poll(() => shop.sql("catalog", "select from outbox where published_at is null"))
      .toEqual([]);
    await expect
      .poll(async () => {
        await setPrice("1000");
        await read(item);
        await setPrice("2500");
        return (await read(item)).price.amount;
      })
      .toBe("10.00");
    return item;
  }

  it("feeds neither a cart, nor checkout, nor stock, nor a caller with a token", async () => {
    const item = await cachedAtAnotherPrice();
    const cartId = await store.cart([[item, 2]]);
    const query = "query ($cartId: ID!) { cart(id: $cartId) { lines { total { amount } } } }";
    expect((await shop.field(query, { cartId })).lines).toEqual([{ total: { amount: "50.00" } }]);
    const sold = { order: { totals: { subtotal: { amount: "50.00" } } }, userErrors: [] };
    expect(await store.checkout(cartId)).toMatchObject(sold);
    expect((await read(item)).stock.available).toBe(3);
    expect((await read(item, shop.staffToken)).price.amount).toBe("25.00");
  });

  it("never shows a shopper the draft that staff have just read", async () => {
    const item = await store.variant();
    await shop
      .rpc(CatalogService, shop.staffToken)
      .setProductPublished({ id: item.productId, published: false });
    expect(await read(item, shop.staffToken)).not.toBeNull();
    expect(await read(item)).toBeNull();
    expect(await read(item, shop.staffToken)).not.toBeNull();
  });

  it("is emptied by the events of changes that did not pass the gateway", async () => {
    const catalog = shop.rpc(CatalogService, shop.staffToken);
    const other = await store.variant();
    const { collection } = await catalog.createCollection({ collection: { title: "Summer" } });
    const changes = [
      () => catalog.setProductPublished({ id: other.productId, published: false }),
      () => catalog.updateCollection({ id: collection.id, collection: { title: "Autumn" } }),
      () => catalog.deleteCollection({ id: collection.id }),
    ];
    for (const change of changes) {
      const item = await cachedAtAnotherPrice();
      await change();
      // Shorter than an answer is kept, so that only the event can pass this.
      await expect
        .poll(async () => (await read(item)).price.amount, { timeout: 20_000 })
        .toBe("25.00");
    }
  });
});

describe("the catalog cache", () => {
  function openCache(answer = async () => ({ data: { text: "x".repeat(10_000) } })) {
    const state = { asked: 0, streamId: "one", listeners: [] };
    const catalog = {
      execute() {
        state.asked += 1;
        return answer();
      },
    };
    const bus = {
      listen: (listener) => state.listeners.push(listener),
      streamId: () => state.streamId,
    };
    const cache = withCache(catalog, { bytes: 2 ** 20, bus });
    const ask = (page = 0, query = "{ products }") =>
      cache.execute({ query, variables: { page } }, newCall());
    return { state, ask };
  }

  it("drops the answers least recently used once it is full", async () => {
    const { state, ask } = openCache();
    for (let page = 0; page < 60; page++) {
      await ask(page);
    }
    await ask(59);
    expect(state.asked).toBe(60);
    await ask(0);
    expect(state.asked).toBe(61);
  });

  it("gives each caller a copy of their own", async () => {
    const { ask } = openCache();
    (await ask()).data.mine = 1;
    (await ask()).data.mine = 2;
    expect((await ask()).data.mine).toBeUndefined();
  });

  it("keeps no answer that was read while the catalogue changed", async () => {
    const { state, ask } = openCache();
    const reading = ask();
    state.listeners[0].onEvent();
    await reading;
    await ask();
    expect(state.asked).toBe(2);
  });

  it("keeps no error", async () => {
    const { state, ask } = openCache(async () => ({ data: null, errors: [{ message: "Down." }] }));
    await ask();
    await ask();
    expect(state.asked).toBe(2);
  });

  it("is emptied by a mutation, and passed over while NATS is away", async () => {
    const { state, ask } = openCache();
    await ask();
    await ask(0, "mutation { deleteProduct }");
    await ask();
    state.streamId = undefined;
    await ask();
    expect(state.asked).toBe(4);
  });
});
