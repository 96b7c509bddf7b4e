import { randomUUID } from "node:crypto";
import { decodeJwt } from "jose";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { userErrors } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";

const password = "correct horse";
const session = `
  accessToken accessTokenExpiresAt refreshToken cartId ${userErrors}
  customer { id email addresses { address { city } } }
`;
const ended = { accessToken: null, userErrors: [{ code: "BAD_CREDENTIALS" }] };

let shop: Shop;
// Every call here that needs no token carries this one, as a client back from a pause would.
let expiredToken: string;

beforeAll(async () => {
  const environment = { STOA_ACCESS_TOKEN_SECONDS: "1234" };
  shop = await startShop({ components: [], apart: ["customers", "carts"], environment });
  expiredToken = await shop.tokenFor("customer", "someone", -60);
});
afterAll(() => shop.dispose());

function register(given: object = {}) {
  const query = `mutation ($input: RegisterInput!) { register(input: $input) { ${session} } }`;
  const input = { email: `${randomUUID()}@example.com`, password, name: "Ana", ...given };
  return shop.mutate(query, { input }, expiredToken);
}

function signIn(email: string, given: object = {}) {
  const query = `mutation ($input: SignInInput!) { signIn(input: $input) { ${session} } }`;
  return shop.field(query, { input: { email, password, ...given } }, expiredToken);
}

function refresh(refreshToken: string, key?: string) {
  const query = `mutation ($refreshToken: String!, $key: String) {
    refreshSession(refreshToken: $refreshToken, idempotencyKey: $key) { ${session} }
  }`;
  return shop.field(query, { refreshToken, key }, expiredToken);
}

function backdateTokens(customerId: string, column: string, interval: string) {
  const update = `
    update refresh_tokens set ${column} = ${column} - $2::interval
    where session_id in (select id from sessions where account_id = $1)
  `;
  return shop.sql("customers", update, [customerId, interval]);
}

describe("signing in", () => {
  it("gives a token for the set time, and the account with its addresses", async () => {
    const { accessToken, customer } = await register();
    const save = `mutation {
      saveAddress(input: { name: "Ana", line1: "1 Pier Road", city: "Doha", country: "QA" }) {
        ${userErrors}
      }
    }`;
    await shop.mutate(save, {}, accessToken);
    const signedIn = await signIn(customer.email.toUpperCase());
    expect(signedIn.customer).toEqual({ ...customer, addresses: [{ address: { city: "Doha" } }] });
    const { role, sub, iat, exp } = decodeJwt(signedIn.accessToken);
    expect({ role, sub }).toEqual({ role: "customer", sub: customer.id });
    expect([1234, 1235]).toContain(exp - iat);
    expect(Date.parse(signedIn.accessTokenExpiresAt) / 1000).toBeLessThanOrEqual(exp);
  });

  it("answers a wrong password and an unknown email alike", async () => {
    const { customer } = await register();
    const wrong = await signIn(customer.email, { password: "short" });
    expect(wrong).toMatchObject({
      ...ended,
      userErrors: [{ code: "BAD_CREDENTIALS", field: null }],
    });
    expect(await signIn("nobody@example.com")).toEqual(wrong);
  });

  it("takes the same password from another keyboard, but not trimmed", async () => {
    const { customer } = await register({ password: "caf\u00e9 1234 " });
    const { userErrors } = await signIn(customer.email, { password: "cafe\u0301 １２３４ " });
    expect(userErrors).toEqual([]);
    expect(await signIn(customer.email, { password: "caf\u00e9 1234" })).toMatchObject(ended);
  });
});

describe("a guest cart", () => {
  async function newGuestCart() {
    return (await shop.mutate(`mutation { createCart { cart { id } ${userErrors} } }`)).cart.id;
  }

  it("becomes the customer's at registering, and merges into that at signing in", async () => {
    const { cartId, accessToken, customer } = await register({ guestCartId: await newGuestCart() });
    const read = (token?: string) =>
      shop.field("query ($cartId: ID!) { cart(id: $cartId) { id } }", { cartId }, token);
    expect([await read(accessToken), await read()]).toEqual([{ id: cartId }, null]);
    const guestCartId = await newGuestCart();
    expect(await signIn(customer.email, { guestCartId })).toMatchObject({ cartId });
  });

  it("never fails a sign-in: not when unknown, malformed, or out of reach", async () => {
    const [{ customer }, unreachable] = [await register(), await newGuestCart()];
    for (const guestCartId of ["unknown", "\0"]) {
      expect(await signIn(customer.email, { guestCartId })).toMatchObject({ customer });
    }
    await shop.stop("carts");
    const signedIn = await signIn(customer.email, { guestCartId: unreachable });
    await shop.start("carts");
    expect(signedIn).toMatchObject({ customer, cartId: null, userErrors: [] });
  });
});

describe("a refresh token", () => {
  it("is exchanged for new tokens, and none is stored in clear", async () => {
    const first = await register();
    const second = await refresh(first.refreshToken, "tab");
    expect(await shop.field("{ me { id } }", {}, second.accessToken)).toEqual({
      id: first.customer.id,
    });
    expect(second.refreshToken).not.toBe(first.refreshToken);
    const stored = JSON.stringify(await shop.sql("customers", "select * from refresh_tokens"));
    expect(stored).not.toContain(first.refreshToken.slice(-32));
    expect(stored).not.toContain(second.refreshToken.slice(-32));
  });

  it.each([
    ["without a key", undefined, undefined],
    ["under another key", "tab", "thief"],
    ["leaving its key out", "tab", undefined],
  ])("ends its session, and no other, when reused %s", async (_how, key, laterKey) => {
    const first = await register();
    const elsewhere = await signIn(first.customer.email);
    const second = await refresh(first.refreshToken, key);
    const third = await refresh(second.refreshToken);
    expect(await refresh(first.refreshToken, laterKey)).toMatchObject(ended);
    expect(await refresh(third.refreshToken)).toMatchObject(ended);
    expect((await refresh(elsewhere.refreshToken)).userErrors).toEqual([]);
  });

  it("gives tabs that share a key the same successor", async () => {
    const { refreshToken } = await register();
    const tabs = await Promise.all(Array.from({ length: 10 }, () => refresh(refreshToken, "tab")));
    expect(new Set(tabs.map((tab) => tab.refreshToken)).size).toBe(1);
    expect((await refresh(tabs[0].refreshToken)).userErrors).toEqual([]);
  });

  it("is spent once when raced without a key", async () => {
    const { refreshToken } = await register();
    const tries = await Promise.all(Array.from({ length: 10 }, () => refresh(refreshToken)));
    expect(tries.filter(({ accessToken }) => accessToken)).toHaveLength(1);
  });

  it("counts a repeat as reuse after a minute", async () => {
    const first = await register();
    const second = await refresh(first.refreshToken, "tab");
    await backdateTokens(first.customer.id, "spent_at", "61 seconds");
    expect(await refresh(first.refreshToken, "tab")).toMatchObject(ended);
    expect(await refresh(second.refreshToken)).toMatchObject(ended);
  });

  it("stops working at sign-out, which may be repeated", async () => {
    const { refreshToken } = await register();
    const signOut = `mutation ($refreshToken: String!) {
      signOut(refreshToken: $refreshToken) { ${userErrors} }
    }`;
    await shop.mutate(signOut, { refreshToken }, expiredToken);
    await shop.mutate(signOut, { refreshToken }, expiredToken);
    expect(await refresh(refreshToken)).toMatchObject(ended);
  });

  it("expires after 30 days, and is then pruned with its session", async () => {
    const [stale, live] = [await register(), await register()];
    await backdateTokens(stale.customer.id, "expires_at", "30 days 2 hours");
    await backdateTokens(live.customer.id, "expires_at", "29 days");
    expect(await refresh(stale.refreshToken)).toMatchObject(ended);
    const expire = "update sessions set expires_at = '2000-01-01' where account_id = $1";
    await shop.sql("customers", expire, [stale.customer.id]);
    await shop.stop("customers");
    await shop.start("customers");
    const select = "select from sessions where account_id = $1";
    await expect.poll(() => shop.sql("customers", select, [stale.customer.id])).toEqual([]);
    expect((await refresh(live.refreshToken)).userErrors).toEqual([]);
  });
});
