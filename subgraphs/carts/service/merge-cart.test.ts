import { randomUUID } from "node:crypto";
import { Code } from "@connectrpc/connect";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { newId } from "#platform/validation/ids";
import { CartsService } from "#proto/carts/v1/carts_pb";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import { graphqlClient, userErrors } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";

let shop: Shop;
let customerId: string;
let token: string;

beforeAll(async () => {
  shop = await startShop({ components: ["carts"] });
});
beforeEach(async () => {
  customerId = randomUUID();
  token = await shop.tokenFor("customer", customerId);
});
afterAll(() => shop.dispose());

function unitsOf(quantities: Record<string, number>) {
  return Object.entries(quantities).map(([variantId, quantity]) => ({ variantId, quantity }));
}

async function cartWith(quantities, { owner = undefined, code = null, currency = "USD" } = {}) {
  const { cart } = await shop.rpc(CartsService, owner).createCart({ currency });
  const lines = unitsOf(quantities).map((units) => ({ ...units, id: newId("cartline") }));
  const fill = "update carts set lines = $2, discount_code = $3 where id = $1";
  await shop.sql("carts", fill, [cart.id, JSON.stringify(lines), code]);
  return cart.id;
}

async function read(id: string) {
  return (await shop.rpc(CartsService, shop.serviceToken).batchGetCarts({ ids: [id] })).carts[0];
}

function mergeQuery(id: string) {
  return `mutation {
    mergeCart(guestCartId: "${id}") {
      cart { id discountCode lines { variantId quantity } }
      ${userErrors}
    }
  }`;
}

async function merge(id: string) {
  return (await shop.mutate(mergeQuery(id), {}, token)).cart;
}

function complete(cartId: string, round: number, quantities, caller = shop.serviceToken) {
  return shop.rpc(CartsService, caller).completeCart({ cartId, round, lines: unitsOf(quantities) });
}

describe("merging a guest cart", () => {
  it("makes it the customer's if they have none in its currency", async () => {
    const euros = await cartWith({ a: 1 }, { owner: token, currency: "EUR" });
    const id = await cartWith({ b: 2 });
    expect(await merge(id)).toMatchObject({ id, lines: unitsOf({ b: 2 }) });
    expect(await merge(id)).toMatchObject({ id });
    expect(await shop.field(`{ cart(id: "${id}") { id } }`)).toBeNull();
    expect((await read(euros)).lines).toMatchObject(unitsOf({ a: 1 }));
  });

  it("moves it into the saved one with the larger quantities, however often", async () => {
    const id = await cartWith({ a: 1, b: 5 }, { owner: token, code: "SAVED" });
    const guest = await cartWith({ c: 1, b: 2, a: 3 }, { code: "GUEST" });
    const merged = { id, discountCode: "GUEST", lines: unitsOf({ a: 3, b: 5, c: 1 }) };
    expect(await Promise.all([1, 2, 3].map(() => merge(guest)))).toEqual([merged, merged, merged]);
    expect(await read(guest)).toBeUndefined();
  });

  it("keeps the saved code if it has none", async () => {
    await cartWith({}, { owner: token, code: "SAVED" });
    expect((await merge(await cartWith({ a: 1 }))).discountCode).toBe("SAVED");
  });

  it("does not undo later changes when it is repeated", async () => {
    const cartId = await cartWith({}, { owner: token });
    const guest = await cartWith({ a: 3 });
    await merge(guest);
    const lineId = (await read(cartId)).lines[0].id;
    await shop.rpc(CartsService, token).removeCartLine({ cartId, lineId });
    expect(await merge(guest)).toMatchObject({ id: cartId, lines: [] });
  });

  it("gives one cart for several devices at once", async () => {
    const guests = await Promise.all([..."abcd"].map((name) => cartWith({ [name]: 1 })));
    const ids = (await Promise.all(guests.map(merge))).map(({ id }) => id);
    expect(new Set(ids).size).toBe(1);
    expect((await read(ids[0])).itemCount).toBe(4);
  });

  it("keeps both carts whole if their lines do not fit in one", async () => {
    const many = Object.fromEntries(Array.from({ length: 250 }, (_item, index) => [index, 1]));
    const saved = await cartWith(many, { owner: token });
    const id = await cartWith({ a: 1 });
    const kept = { id, lines: unitsOf({ a: 1 }) };
    expect([await merge(id), await merge(id)]).toMatchObject([kept, kept]);
    expect(await read(id)).toMatchObject({ customerId });
    expect((await read(saved)).lines).toHaveLength(250);
  });

  it("is for customers, and never reaches someone else's cart", async () => {
    const saved = await cartWith({}, { owner: token });
    const guest = await cartWith({ a: 1 });
    const { errors } = await shop.graphql(mergeQuery(guest), {}, shop.staffToken);
    expect(errors).toMatchObject([{ extensions: { code: "FORBIDDEN" } }]);
    await merge(guest);
    const other = await shop.tokenFor("customer", "other");
    for (const id of [saved, guest, "none"]) {
      const { userErrors: refused } = await shop.field(mergeQuery(id), {}, other);
      expect(refused).toMatchObject([{ code: "NOT_FOUND", field: ["guestCartId"] }]);
    }
  });
});

describe("completing a cart", () => {
  it("takes out what was bought once, and leaves what was added since", async () => {
    const id = await cartWith({ a: 5, b: 1, c: 1 }, { code: "ONCE" });
    await Promise.all([1, 2, 3].map(() => complete(id, 0, { a: 2, b: 1 })));
    const cart = await read(id);
    expect(cart).toMatchObject({ round: 1, lines: unitsOf({ a: 3, c: 1 }) });
    expect(cart.discountCode).toBeUndefined();
  });

  it("follows a guest who signed in while paying", async () => {
    const saved = await cartWith({ a: 5, b: 1 }, { owner: token });
    const guest = await cartWith({ a: 2, c: 1 }, { code: "ONCE" });
    await merge(guest);
    await Promise.all([1, 2, 3].map(() => complete(guest, 0, { a: 2, c: 1 })));
    const cart = await read(saved);
    expect(cart).toMatchObject({ round: 0, lines: unitsOf({ a: 3, b: 1 }) });
    expect(cart.discountCode).toBeUndefined();
  });

  it("leaves nothing bought behind when it races the merge", async () => {
    const saved = await cartWith({ a: 1 }, { owner: token });
    for (let attempt = 0; attempt < 10; attempt += 1) {
      const guest = await cartWith({ b: 2 });
      await Promise.all([merge(guest), complete(guest, 0, { b: 2 })]);
      expect((await read(saved)).lines).toMatchObject(unitsOf({ a: 1 }));
    }
  });

  it("is for services, and passes over a cart that is gone", async () => {
    await expect(complete("none", 0, { a: 1 })).resolves.toBeDefined();
    const denied = { code: Code.PermissionDenied };
    await expect(complete("none", 0, {}, shop.staffToken)).rejects.toMatchObject(denied);
  });
});

describe("a customer's carts", () => {
  it("are exported to that customer only", async () => {
    const [older, newer] = [
      await cartWith({}, { owner: token }),
      await cartWith({}, { owner: token }),
    ];
    const query = `{
      _entities(representations: [{ __typename: "PersonalData", customerId: "${customerId}" }]) {
        ... on PersonalData { carts { id } }
      }
    }`;
    const { field } = graphqlClient(shop.urlOf("carts"));
    expect(await field(query, {}, token)).toEqual([{ carts: [{ id: newer }, { id: older }] }]);
    for (const other of [await shop.tokenFor("customer", "other"), shop.staffToken]) {
      await expect(field(query, {}, other)).rejects.toThrow("FORBIDDEN");
    }
  });

  it("are none for a staff account that exports its own data", async () => {
    const staff = shop.rpc(CartsService, shop.staffToken);
    expect((await staff.exportCarts({ customerId: "operator" })).carts).toEqual([]);
  });

  it("are deleted on erasure, and a token that is still good makes no more", async () => {
    const own = await cartWith({ a: 1 }, { owner: token });
    const others = await cartWith({ a: 1 }, { owner: await shop.tokenFor("customer", "other") });
    await shop.publish(CustomerChangedSchema, "other", { customer: { id: "other", version: 1 } });
    const customer = { id: customerId, version: 2, erased: true };
    await shop.publish(CustomerChangedSchema, customerId, { customer });
    await expect.poll(() => read(own)).toBeUndefined();
    expect(await read(others)).toMatchObject({ itemCount: 1 });
    const signedOut = { code: Code.Unauthenticated };
    await expect(cartWith({}, { owner: token })).rejects.toMatchObject(signedOut);
    await expect(merge(await cartWith({}))).rejects.toThrow("UNAUTHENTICATED");
  });
});
