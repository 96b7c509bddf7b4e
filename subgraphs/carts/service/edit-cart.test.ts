import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { graphqlClient, userErrors } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";

let shop: Shop;
let mug: string;
let cap: string;

beforeAll(async () => {
  shop = await startShop({
    components: [],
    apart: ["carts", "catalog", "pricing"],
    environment: { STOA_CART_SECONDS: "7200", STOA_CURRENCY: "EUR" },
  });
  [mug, cap] = [await newVariant(), await newVariant()];
  for (const code of ["Spring", "Summer"]) {
    const query = `mutation {
      createDiscount(input: { code: "${code}", percentOff: "10" }) { ${userErrors} }
    }`;
    await shop.mutate(query, {}, shop.staffToken);
  }
});
afterAll(() => shop.dispose());

const fields = "id currency itemCount discountCode expiresAt lines { id variantId quantity }";

async function newVariant(published = true) {
  const query = `mutation ($input: ProductInput!) {
    createProduct(input: $input) { product { variants { id } } ${userErrors} }
  }`;
  const variants = [{ prices: [{ amount: "5", currency: "EUR" }] }];
  const input = { title: crypto.randomUUID(), published, variants };
  return (await shop.mutate(query, { input }, shop.staffToken)).product.variants[0].id;
}

function operation(name: string, given: object) {
  const pairs = Object.entries(given).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
  const list = pairs.length > 0 ? `(${pairs})` : "";
  return `mutation { ${name}${list} { cart { ${fields} } ${userErrors} } }`;
}

async function change(name: string, given = {}, token?: string) {
  return (await shop.mutate(operation(name, given), {}, token)).cart;
}

async function refusal(name: string, given: object, token?: string) {
  const payload = await shop.field(operation(name, given), {}, token);
  return payload.userErrors.map(({ code, field }) => `${code} ${field}`).join();
}

async function newCartId(token?: string) {
  return (await change("createCart", {}, token)).id;
}

function read(id: string, token?: string) {
  return shop.field(`{ cart(id: "${id}") { ${fields} } }`, {}, token);
}

function everyChange(cartId: string) {
  return Object.entries({
    addToCart: { cartId, variantId: mug },
    setCartLineQuantity: { cartId, lineId: "line", quantity: 1 },
    removeCartLine: { cartId, lineId: "line" },
    applyDiscountCode: { cartId, code: "spring" },
    removeDiscountCode: { cartId },
    deleteCart: { id: cartId },
  });
}

async function expectOutOfReach(cartId: string, token?: string) {
  expect(await read(cartId, token)).toBeNull();
  for (const [name, given] of everyChange(cartId)) {
    const [field] = Object.keys(given);
    expect(await refusal(name, given, token), name).toBe(`NOT_FOUND ${field}`);
  }
}

describe("a cart", () => {
  it("starts empty under a secret id, in the shop's currency unless it names one", async () => {
    const id = expect.stringMatching(/^cart_[0-9a-f]{48}$/);
    expect(await change("createCart")).toMatchObject({ id, currency: "EUR", lines: [] });
    expect(await change("createCart", { currency: "jpy" })).toMatchObject({ currency: "JPY" });
    expect(await refusal("createCart", { currency: "ABC" })).toBe("INVALID currency");
  });

  it("of a customer is out of reach for guests, other customers, staff and orders", async () => {
    const ana = await shop.tokenFor("customer", "ana");
    const cartId = await newCartId(ana);
    await expectOutOfReach(cartId);
    await expectOutOfReach(cartId, await shop.tokenFor("customer", "ben"));
    await expectOutOfReach(cartId, await shop.tokenFor("staff", "ana"));
    await expectOutOfReach(cartId, await shop.tokenFor("order", "ana"));
    const query = `{
      _entities(representations: [{ __typename: "Cart", id: "${cartId}" }]) { ... on Cart { id } }
    }`;
    const subgraph = graphqlClient(shop.urlOf("carts"));
    expect(await subgraph.field(query)).toEqual([null]);
    expect(await subgraph.field(query, {}, ana)).toEqual([{ id: cartId }]);
  });

  it("that staff made is a guest cart", async () => {
    const id = await newCartId(shop.staffToken);
    expect(await read(id)).toMatchObject({ id });
  });

  it("is myCart while it is the customer's most recently changed", async () => {
    const token = await shop.tokenFor("customer", "cleo");
    const myCart = () => shop.field("{ myCart { id } }", {}, token);
    expect(await myCart()).toBeNull();
    const [first, second] = [await newCartId(token), await newCartId(token)];
    expect(await myCart()).toEqual({ id: second });
    await change("addToCart", { cartId: first, variantId: mug }, token);
    expect(await myCart()).toEqual({ id: first });
    const { errors } = await shop.graphql("{ myCart { id } }");
    expect(errors).toMatchObject([{ extensions: { code: "UNAUTHENTICATED" } }]);
  });

  it("is gone once deleted", async () => {
    const cartId = await newCartId();
    expect(await change("deleteCart", { id: cartId })).toMatchObject({ id: cartId });
    await expectOutOfReach(cartId);
  });

  it("lives for the set time after its last change", async () => {
    const cartId = await newCartId();
    await shop.sql("carts", "update carts set expires_at = now() + '1 hour' where id = $1", [
      cartId,
    ]);
    await change("addToCart", { cartId, variantId: mug });
    const life = `
      select round(extract(epoch from expires_at - changed_at) / 600)::int * 600 as seconds
      from carts where id = $1`;
    expect(await shop.sql("carts", life, [cartId])).toEqual([{ seconds: 7200 }]);
  });

  it("is out of reach once expired, and then deleted", async () => {
    const ids = [await newCartId(), await newCartId()];
    await shop.sql("carts", "update carts set expires_at = now() where id = $1", [ids[0]]);
    await expectOutOfReach(ids[0]);
    // The worker's first round is at the start.
    await shop.stop("carts");
    await shop.start("carts");
    const kept = () => shop.sql("carts", "select id from carts where id = any($1)", [ids]);
    await expect.poll(kept).toEqual([{ id: ids[1] }]);
  });
});

describe("a cart's lines", () => {
  it("are added, changed and removed, with one for each variant", async () => {
    const cartId = await newCartId();
    await change("addToCart", { cartId, variantId: mug });
    await change("addToCart", { cartId, variantId: cap, quantity: 2 });
    const { lines, itemCount } = await change("addToCart", { cartId, variantId: mug, quantity: 3 });
    expect(lines).toMatchObject([
      { variantId: mug, quantity: 4 },
      { variantId: cap, quantity: 2 },
    ]);
    expect(itemCount).toBe(6);
    const line = { cartId, lineId: lines[0].id };
    expect((await change("setCartLineQuantity", { ...line, quantity: 1 })).itemCount).toBe(3);
    await change("removeCartLine", line);
    expect((await change("removeCartLine", line)).lines).toEqual([lines[1]]);
    expect(await refusal("setCartLineQuantity", { ...line, quantity: 1 })).toBe("NOT_FOUND lineId");
  });

  it("lose nothing that is added at once", async () => {
    const cartId = await newCartId();
    const variantIds = Array.from({ length: 20 }, (_item, index) => (index % 2 ? mug : cap));
    await Promise.all(variantIds.map((variantId) => change("addToCart", { cartId, variantId })));
    expect((await read(cartId)).lines).toMatchObject([{ quantity: 10 }, { quantity: 10 }]);
  });

  it("grow once for each idempotency key", async () => {
    const addition = { cartId: await newCartId(), variantId: mug, idempotencyKey: "tap" };
    const carts = await Promise.all([1, 2, 3, 4].map(() => change("addToCart", addition)));
    expect(carts.map(({ itemCount }) => itemCount)).toEqual([1, 1, 1, 1]);
    for (const other of [{ quantity: 2 }, { variantId: cap }]) {
      expect(await refusal("addToCart", { ...addition, ...other })).toBe("CONFLICT idempotencyKey");
    }
    expect((await change("addToCart", { ...addition, idempotencyKey: "next" })).itemCount).toBe(2);
  });

  it.each([0, -1, 10_000, 2 ** 31 - 1])("refuse a quantity of %i", async (quantity) => {
    const cartId = await newCartId();
    const cart = await change("addToCart", { cartId, variantId: mug });
    const line = { cartId, lineId: cart.lines[0].id, quantity };
    expect(await refusal("addToCart", { cartId, variantId: cap, quantity })).toBe(
      "INVALID quantity",
    );
    expect(await refusal("setCartLineQuantity", line)).toBe("INVALID quantity");
    expect(await read(cartId)).toEqual(cart);
  });

  it("take only what is on sale in the cart's currency, even from staff", async () => {
    const { id: cartId } = await change("createCart", { currency: "JPY" });
    const add = (variantId) => refusal("addToCart", { cartId, variantId }, shop.staffToken);
    expect(await add("none")).toBe("NOT_FOUND variantId");
    expect(await add(await newVariant(false))).toBe("NOT_FOUND variantId");
    expect(await add(mug)).toBe("INVALID variantId");
    expect(await add("a\0b")).toBe("INVALID variantId");
  });

  it("can be changed and replayed, but not added to, while the catalog is down", async () => {
    const cartId = await newCartId();
    const addition = { cartId, variantId: mug, idempotencyKey: "tap" };
    const lineId = (await change("addToCart", addition)).lines[0].id;
    await shop.stop("catalog");
    try {
      const { errors } = await shop.graphql(operation("addToCart", { cartId, variantId: cap }));
      expect(errors).toMatchObject([{ extensions: { code: "UNAVAILABLE" } }]);
      await change("setCartLineQuantity", { cartId, lineId, quantity: 3 });
      expect((await change("addToCart", addition)).itemCount).toBe(3);
    } finally {
      await shop.start("catalog");
    }
  });
});

describe("a cart's discount code", () => {
  it("is the last one that pricing accepted, until it is removed", async () => {
    const cartId = await newCartId();
    await change("applyDiscountCode", { cartId, code: "spring" });
    await change("applyDiscountCode", { cartId, code: " SUMMER " });
    const unknown = { cartId, code: "winter" };
    expect(await refusal("applyDiscountCode", unknown)).toBe("DISCOUNT_UNAVAILABLE code");
    expect((await read(cartId)).discountCode).toBe("Summer");
    expect((await change("removeDiscountCode", { cartId })).discountCode).toBeNull();
  });
});
