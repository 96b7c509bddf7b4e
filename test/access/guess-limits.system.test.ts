import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { behindProxy, from, newAddress, postJson, tally } from "#test/clients";
import { type Shop, startShop } from "#test/shop";

const password = "correct horse";
const outcome = "{ userErrors { code } }";
const times = (count: number, work) => Promise.all(Array.from({ length: count }, work));

let shop: Shop;

// Every hop is a socket: gateway to subgraph, and carts to pricing.
beforeAll(async () => {
  const apart = ["customers", "carts", "pricing"];
  shop = await startShop({ components: [], apart, environment: behindProxy });
});
afterAll(() => shop.dispose());

async function attempt(field: string, headers: Record<string, string>) {
  const query = `mutation { result: ${field} ${outcome} }`;
  const { body } = await postJson(shop.urlOf("gateway"), { query }, headers);
  return body.errors?.[0].extensions.code ?? body.data.result.userErrors[0]?.code ?? "OK";
}

const signInField = (email: string, given: string) =>
  `signIn(input: { email: "${email}", password: "${given}" })`;

async function register(home = from(newAddress())) {
  const email = `${randomUUID()}@example.com`;
  await attempt(`register(input: { email: "${email}", password: "${password}", name: "A" })`, home);
  return email;
}

function rpc(domain: string, path: string, body: object, headers: Record<string, string>) {
  return postJson(`${shop.urlOf(domain, "rpc")}/stoa.${domain}.v1.${path}`, body, headers);
}

describe("failed sign-ins", () => {
  it("stop at ten from one client, sent at once, and leave the owner free elsewhere", async () => {
    const [email, client] = [await register(), from(newAddress())];
    const outcomes = await times(20, () => attempt(signInField(email, "wrong"), client));
    expect(tally(outcomes)).toEqual({ BAD_CREDENTIALS: 10, RATE_LIMITED: 10 });
    expect(await attempt(signInField(email, password), client)).toBe("RATE_LIMITED");
    expect(await attempt(signInField(email, password), from(newAddress()))).toBe("OK");
  });

  it("count alike through aliases and RPC, say when to retry, and end with the window", async () => {
    const [email, client] = [await register(), from(newAddress())];
    const aliases = Array.from(
      { length: 11 },
      (_, n) => `a${n}: ${signInField(email, "no")} ${outcome}`,
    );
    const query = `mutation { ${aliases.join(" ")} }`;
    const { body, retryAfter } = await postJson(shop.urlOf("gateway"), { query }, client);
    expect(body.errors).toMatchObject([{ extensions: { code: "RATE_LIMITED", retryAfter } }]);
    expect(retryAfter).toBeGreaterThan(600);

    const signIn = () => rpc("customers", "CustomersService/SignIn", { email, password }, client);
    const refused = await signIn();
    expect(refused).toMatchObject({ status: 429, body: { code: "resource_exhausted" } });
    expect(refused.retryAfter).toBeGreaterThan(600);
    await shop.sql("customers", "update attempts set expires_at = now()");
    expect(await attempt(signInField(email, "wrong"), client)).toBe("BAD_CREDENTIALS");
    expect((await signIn()).status).toBe(200);
  });

  it("from many clients close the account to new ones, but not to the owner's own", async () => {
    const home = from(newAddress());
    const email = await register(home);
    const guess = () => attempt(signInField(email, "no"), from(newAddress()));
    const outcomes = [...(await times(18, guess)), ...(await times(17, guess))];
    expect(tally(outcomes)).toEqual({ BAD_CREDENTIALS: 30, RATE_LIMITED: 5 });
    expect(await attempt(signInField(email, password), home)).toBe("OK");
  });

  it("stop at a hundred from one client, over any accounts", async () => {
    const client = from(newAddress());
    const guess = () => attempt(signInField(`${randomUUID()}@example.com`, "no"), client);
    await shop.sql("customers", "delete from attempts");
    await times(2, guess);
    // Only the client's own count has reached two. Hashing 96 more passwords would add nothing.
    await shop.sql("customers", "update attempts set count = 98 where count = 2");
    expect(tally(await times(4, guess))).toEqual({ BAD_CREDENTIALS: 2, RATE_LIMITED: 2 });
  });

  it("do not include those that succeed, however many at once", async () => {
    const [email, client] = [await register(), from(newAddress())];
    const outcomes = await times(15, () => attempt(signInField(email, password), client));
    expect(tally(outcomes)).toEqual({ OK: 15 });
  });

  it("are not escaped by naming another address without a signature", async () => {
    const [email, client] = [await register(), from(newAddress())];
    const outcomes = await times(11, () =>
      attempt(signInField(email, "no"), { ...client, "x-stoa-client": `${newAddress()} unsigned` }),
    );
    expect(tally(outcomes)).toEqual({ BAD_CREDENTIALS: 10, RATE_LIMITED: 1 });
  });
});

it.each([
  ['requestPasswordReset(email: "nobody@example.com")', "OK", 30],
  [`resetPassword(token: "reset_0", password: "${password}")`, "BAD_CREDENTIALS", 20],
  ['exchangeApiKey(secret: "stoa_key_0")', "BAD_CREDENTIALS", 20],
])("limits %s for each client", async (field, usual, most) => {
  const client = from(newAddress());
  const outcomes = await times(most + 2, () => attempt(field, client));
  expect(tally(outcomes)).toEqual({ [usual]: most, RATE_LIMITED: 2 });
  expect(await attempt(field, from(newAddress()))).toBe(usual);
});

it("limits guesses at the password by whoever has an access token", async () => {
  const credentials = { email: await register(), password };
  const { body } = await rpc("customers", "CustomersService/SignIn", credentials, {});
  const authorization = `Bearer ${body.session.accessToken}`;
  const outcomes = await times(11, () =>
    attempt('eraseMyAccount(password: "no")', { ...from(newAddress()), authorization }),
  );
  expect(tally(outcomes)).toEqual({ BAD_CREDENTIALS: 10, RATE_LIMITED: 1 });
});

it("limits wrong discount codes for each shopper, whatever the cart", async () => {
  const staff = { authorization: `Bearer ${shop.staffToken}` };
  await attempt('createDiscount(input: { code: "REAL", percentOff: "10" })', staff);
  const newCart = async () => (await shop.field("mutation { createCart { cart { id } } }")).cart.id;
  const apply = async (code: string, client) =>
    attempt(`applyDiscountCode(cartId: "${await newCart()}", code: "${code}")`, client);
  const client = from(newAddress());

  expect(tally(await times(25, () => apply("REAL", client)))).toEqual({ OK: 25 });
  const outcomes = await times(22, (_, n) => apply(`GUESS${n}`, client));
  expect(tally(outcomes)).toEqual({ DISCOUNT_UNAVAILABLE: 20, RATE_LIMITED: 2 });
  const request = { cartId: await newCart(), code: "REAL" };
  const refused = await rpc("carts", "CartsService/ApplyDiscountCode", request, client);
  expect(refused.status).toBe(429);
  expect(refused.retryAfter).toBeGreaterThan(0);
  expect(await apply("REAL", from(newAddress()))).toBe("OK");
});
