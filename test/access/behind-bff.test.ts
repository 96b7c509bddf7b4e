import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { behindProxy, from, newAddress, postJson, tally } from "#test/clients";
import { times } from "#test/commerce";
import { type Shop, startShop } from "#test/shop";

const query = `mutation {
  signIn(clientKey: "a key of some length", email: "ana@example.com", password: "wrong") { __typename }
}`;

describe.each([
  ["compact", { components: ["customers", "bff-mobile"] }],
  ["split", { components: [], apart: ["customers", "bff-mobile"] }],
])("shoppers behind a BFF, in the %s layout", (_layout, layout) => {
  let shop: Shop;

  beforeAll(async () => {
    const environment = { ...behindProxy, STOA_RATE_LIMIT_PER_MINUTE: "12" };
    shop = await startShop({ ...layout, environment });
  });
  afterAll(() => shop.dispose());

  async function signIn(client: Record<string, string>) {
    const { status, retryAfter, body } = await postJson(
      shop.urlOf("bff-mobile"),
      { query },
      client,
    );
    return [status, body.errors?.[0].extensions.code, retryAfter && "Retry-After"]
      .filter(Boolean)
      .join(" ");
  }

  it("each have their own limits, and are counted once", async () => {
    const client = from(newAddress());
    const outcomes = await times(12, () => signIn(client));
    expect(tally(outcomes)).toEqual({ "200": 10, "200 RATE_LIMITED Retry-After": 2 });
    expect(await times(12, () => signIn(client))).toContain("429 RATE_LIMITED Retry-After");
    expect(await signIn(from(newAddress()))).toBe("200");
  });
});
