import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { behindProxy, from, newAddress, postJson, tally } from "#test/clients";
import { times } from "#test/commerce";
import { type Shop, startShop } from "#test/shop";

const credentials = 'email: "ana@example.com", password: "wrong"';
const signIns = {
  "bff-web": `signIn(input: { ${credentials} })`,
  "bff-mobile": `signIn(idempotencyKey: "a key of some length", ${credentials})`,
};
const bffs = Object.keys(signIns);

describe.each([
  ["compact", { components: ["customers", ...bffs] }],
  ["split", { components: [], apart: ["customers", ...bffs] }],
])("shoppers behind a BFF, in the %s layout", (_layout, layout) => {
  let shop: Shop;

  beforeAll(async () => {
    const environment = { ...behindProxy, STOA_RATE_LIMIT_PER_MINUTE: "12" };
    shop = await startShop({ ...layout, environment });
  });
  afterAll(() => shop.dispose());

  async function signIn(bff: string, client: Record<string, string>) {
    const query = `mutation { ${signIns[bff]} { __typename } }`;
    const { status, retryAfter, body } = await postJson(shop.urlOf(bff), { query }, client);
    return [status, body.errors?.[0].extensions.code, retryAfter && "Retry-After"]
      .filter(Boolean)
      .join(" ");
  }

  it.each(bffs)("each have their own limits at %s, and are counted once", async (bff) => {
    const client = from(newAddress());
    const outcomes = await times(12, () => signIn(bff, client));
    expect(tally(outcomes)).toEqual({ "200": 10, "200 RATE_LIMITED Retry-After": 2 });
    expect(await times(12, () => signIn(bff, client))).toContain("429 RATE_LIMITED Retry-After");
    expect(await signIn(bff, from(newAddress()))).toBe("200");
  });
});
