import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { type Commerce, commerce, password, times } from "#test/commerce";
import { type Shop, startShop } from "#test/shop";
import { type Browser, browser, resetTokenOf, startWebInstance } from "#test/web";
import { createSessionCookie } from "./cookie.js";

let shop: Shop;
let store: Commerce;
let url: string;

beforeAll(async () => {
  const components = ["catalog", "inventory", "pricing", "orders", "payments", "shipping"];
  shop = await startShop({ components: [...components, "bff-web"], apart: ["customers", "carts"] });
  store = commerce(shop);
  url = shop.urlOf("bff-web");
  await store.openForBusiness();
});
afterAll(() => shop?.dispose());

const jar = () =>
  createSessionCookie({ name: "stoa_session", secret: shop.environment.STOA_SESSION_SECRET });
const stateOf = async ({ cookie }: Browser) => (await jar().read(cookie)).state;
const emailOf = async (tab: Browser) => (await tab.ask("viewer")).profile?.email;
const codesOf = ({ errors }) => errors.map(({ extensions }) => extensions.code);

/** Gives a browser the cookie that it would have after some time. */
async function rewrite(tab: Browser, change: object) {
  const state = await stateOf(tab);
  const header = await jar().write({ ...state, account: { ...state.account, ...change } });
  tab.cookie = header.split(";")[0];
  tab.setCookies.length = 0;
}

async function signedIn(change: object = {}) {
  const customer = await store.customer();
  const tab = browser(url);
  await tab.signIn(customer);
  await rewrite(tab, change);
  return { tab, ...customer };
}

async function stop(name: string) {
  await shop.stop(name);
  const start = () => shop.stop(name).then(() => shop.start(name));
  onTestFinished(start);
  return start;
}

const addSomething = async (tab: Browser) =>
  tab.ask("addToCart", { variantId: (await store.variant()).id });

describe("the cookie", () => {
  it("holds every secret, and no body does", async () => {
    const tab = browser(url);
    await addSomething(tab);
    await tab.checkout();
    const input = { email: `${randomUUID()}@example.com`, password, name: "Ana" };
    expect((await tab.ask("register", { input })).viewer.profile.name).toBe("Ana");
    await tab.ask("cartPage");
    await tab.ask("exportMyData");
    const { account, cart, guestOrders } = await stateOf(tab);
    for (const secret of [
      account.accessToken,
      account.refreshToken,
      cart.id,
      guestOrders[0].token,
    ]) {
      expect(`${tab.bodies} ${tab.cookie}`).not.toContain(secret);
    }
    expect(tab.setCookies).toHaveLength(3);
    expect(tab.setCookies[0]).toMatch(/; Path=\/; HttpOnly; SameSite=Lax$/);
  });

  it("is Secure and bound to its host in production", async () => {
    const tab = browser(await startWebInstance(shop, { STOA_MODE: "production" }));
    await addSomething(tab);
    expect(tab.setCookies[0]).toMatch(/^__Host-stoa_session=.*; Secure/);
    expect((await tab.ask("viewer")).cartItemCount).toBe(1);
  });

  it("stays under 4 KB by leaving out the oldest guest orders", async () => {
    const { tab } = await signedIn();
    await tab.ask("updateProfile", { input: { name: "𠮷".repeat(100) } });
    const token = await shop.tokenFor("order", randomUUID());
    const guestOrders = [..."abcdefghij"].map((id) => ({ id, token }));
    const header = await jar().write({ ...(await stateOf(tab)), guestOrders });
    expect(header.length).toBeLessThan(4096);
    const { state } = await jar().read(header);
    expect(state.account.profile.name).toBe("𠮷".repeat(100));
    expect(state.guestOrders.slice(0, 3)).toEqual(guestOrders.slice(0, 3));
  });

  it("starts afresh when it was altered, or its session has run out", async () => {
    const { tab } = await signedIn();
    const middle = tab.cookie.length - 100;
    const other = tab.cookie[middle] === "A" ? "B" : "A";
    const altered = `${tab.cookie.slice(0, middle)}${other}${tab.cookie.slice(middle + 1)}`;
    for (const cookie of [altered, "stoa_session=%E0%A4%A", "stoa_session=a.b.c.d.e"]) {
      expect(await emailOf(browser(url, { cookie }))).toBeUndefined();
    }
    await rewrite(tab, { refreshExpiresAt: Date.now() });
    expect(await emailOf(tab)).toBeUndefined();
    expect(tab.cookie).toBe("");
  });

  it("forgets a guest order whose token has expired", async () => {
    const guestOrders = [{ id: "old", token: await shop.tokenFor("order", "old", -1) }];
    const [cookie] = (await jar().write({ guestOrders })).split(";");
    expect(await browser(url, { cookie }).ask("orderPage", { id: "old" })).toBeNull();
  });

  it("moves from an old secret to the new one", async () => {
    const { tab, email } = await signedIn();
    const rotated = await startWebInstance(shop, {
      STOA_SESSION_SECRET: "n".repeat(32),
      STOA_OLD_SESSION_SECRETS: `${"o".repeat(32)}, ${shop.environment.STOA_SESSION_SECRET}`,
    });
    const moved = browser(rotated, { cookie: tab.cookie });
    expect([await emailOf(moved), await emailOf(moved)]).toEqual([email, email]);
    expect(moved.setCookies).toHaveLength(1);
    expect(await emailOf(browser(url, { cookie: moved.cookie }))).toBeUndefined();
  });
});

describe("refreshing", () => {
  it("is due halfway through the access token's life", async () => {
    const { account } = await stateOf((await signedIn()).tab);
    expect((account.accessExpiresAt - account.refreshDueAt) / 60_000).toBeCloseTo(7.5, 0);
  });

  it("signs nobody out when tabs do it at once on two instances", async () => {
    const { tab, email } = await signedIn({ refreshDueAt: 0 });
    const urls = [url, await startWebInstance(shop)];
    const tokens = await times(6, async (index) => {
      const twin = browser(urls[index % 2], { cookie: tab.cookie });
      expect(await emailOf(twin)).toBe(email);
      return (await stateOf(twin)).account.refreshToken;
    });
    expect(new Set(tokens).size).toBe(1);
    expect(tokens[0]).not.toBe((await stateOf(tab)).account.refreshToken);
    await rewrite(tab, { refreshToken: tokens[0] });
    expect(await emailOf(tab)).toBe(email);
    expect((await stateOf(tab)).account.refreshToken).not.toBe(tokens[0]);
  });

  it("replaces an access token that the gateway refuses early", async () => {
    const { tab, email } = await signedIn({ accessToken: "signed.by.a-retired-key" });
    expect((await tab.ask("accountPage")).profile.email).toBe(email);
  });

  it("keeps the session through an outage of customers", async () => {
    const { tab, email } = await signedIn();
    await addSomething(tab);
    const restart = await stop("customers");
    await rewrite(tab, { refreshDueAt: 0 });
    expect((await tab.ask("cartPage")).cart.itemCount).toBe(1);
    await rewrite(tab, { accessExpiresAt: 0 });
    expect((await tab.ask("homePage")).newArrivals).not.toEqual([]);
    expect(await tab.ask("viewer")).toMatchObject({ profile: { email }, cartItemCount: null });
    expect(codesOf(await tab.send("addToCart", { variantId: "any" }))).toEqual(["UNAVAILABLE"]);
    expect(tab.setCookies).toEqual([]);
    await restart();
    await expect.poll(async () => (await tab.ask("viewer")).cartItemCount).toBe(1);
  });

  it("never happens on a WebSocket, where the cookie cannot change", async () => {
    const { tab, email } = await signedIn({ refreshDueAt: 0 });
    const page = tab.overSocket("accountPage");
    await expect.poll(() => page[0]?.data.accountPage.profile.email).toBe(email);
    const sessions = "select * from sessions where refreshed_at is not null and account_id = $1";
    const { id } = (await stateOf(tab)).account.profile;
    expect(await shop.sql("customers", sessions, [id])).toEqual([]);
    const refusals = [
      tab.overSocket("signOut"),
      tab.overSocket("signIn", { input: { email, password } }),
      tab.overSocket("addToCart", { variantId: "any" }),
    ];
    await expect.poll(() => refusals.flat().flatMap(codesOf)).toEqual(Array(3).fill("BAD_REQUEST"));
    await rewrite(tab, { accessExpiresAt: 0 });
    const stream = tab.overSocket("orderUpdated", { id: "any" });
    await expect.poll(() => stream.flatMap(codesOf)).toEqual(["UNAUTHENTICATED"]);
    expect(await emailOf(tab)).toBe(email);
    expect(await shop.sql("customers", sessions, [id])).toHaveLength(1);
  });
});

describe("signing in and out", () => {
  it("changes nothing for a wrong password", async () => {
    const { tab, email } = await signedIn();
    expect(await tab.ask("signIn", { input: { email, password: "wrong" } })).toMatchObject({
      viewer: { profile: { email } },
      userErrors: [{ code: "BAD_CREDENTIALS" }],
    });
    expect(tab.setCookies).toEqual([]);
  });

  it("ends the session for copies of the cookie too", async () => {
    const { tab } = await signedIn();
    const copy = browser(url, { cookie: tab.cookie });
    expect((await tab.ask("signOut")).viewer.profile).toBeNull();
    await rewrite(copy, { refreshDueAt: 0 });
    expect(await emailOf(copy)).toBeUndefined();
    expect([tab.cookie, copy.cookie]).toEqual(["", ""]);
  });

  it("does not hand one customer's cart to the next", async () => {
    const { tab } = await signedIn();
    await addSomething(tab);
    expect((await tab.signIn(await store.customer())).viewer.cartItemCount).toBe(0);
    expect((await stateOf(tab)).cart).toBeUndefined();
  });

  it("merges the cart later if carts was down at sign-in", async () => {
    const customer = await store.customer();
    await store.cart([[await store.variant(), 2]], { token: customer.token });
    const tab = browser(url);
    await addSomething(tab);
    const restart = await stop("carts");
    expect((await tab.signIn(customer)).viewer.degraded).toContain("CART");
    await restart();
    await expect.poll(async () => (await tab.ask("cartPage")).cart.itemCount).toBe(3);
  });

  it("stays signed in after a change of password", async () => {
    const { tab, email } = await signedIn();
    const change = { currentPassword: password, newPassword: "another long password" };
    expect((await tab.ask("changePassword", change)).userErrors).toEqual([]);
    await rewrite(tab, { refreshDueAt: 0 });
    expect(await emailOf(tab)).toBe(email);
  });

  it("signs in by a password reset", async () => {
    const { id, email } = await store.customer();
    const tab = browser(url);
    expect(await tab.ask("requestPasswordReset", { email })).toEqual({ userErrors: [] });
    const token = await resetTokenOf(shop, id);
    const { viewer } = await tab.ask("resetPassword", { token, password: "another long password" });
    expect(viewer.profile.email).toBe(email);
  });
});
