import { randomUUID } from "node:crypto";
import { decodeJwt } from "jose";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { userErrors } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";

const password = "correct horse";
let shop: Shop;

beforeAll(async () => {
  shop = await startShop({ components: ["customers"] });
});
beforeEach(() => shop.sql("customers", "delete from accounts"));
afterAll(() => shop.dispose());

const mutate = (field: string, selection: string, token?: string) =>
  shop.mutate(`mutation { ${field} { ${selection} ${userErrors} } }`, {}, token);

async function outcomeOf(field: string, token?: string) {
  const { data, errors } = await shop.graphql(
    `mutation { it: ${field} { ${userErrors} } }`,
    {},
    token,
  );
  const [refusal] = data?.it?.userErrors ?? [];
  return (
    errors?.[0].extensions.code ?? [refusal?.code ?? "OK", ...(refusal?.field ?? [])].join(" ")
  );
}

async function hire(roles: string) {
  const credentials = `email: "${randomUUID()}@example.com", password: "${password}"`;
  const input = `{ ${credentials}, name: "Sam", roles: [${roles}] }`;
  await mutate(`createStaffAccount(input: ${input})`, "", shop.staffToken);
  const selection = "token: accessToken refreshToken customer { id staffRoles }";
  const { customer, ...session } = await mutate(`signIn(input: { ${credentials} })`, selection);
  return { ...customer, ...session };
}

const setRoles = (id: string, roles: string) => `setStaffRoles(id: "${id}", roles: [${roles}])`;

describe("staff roles", () => {
  it("are in the token, and change at the next refresh", async () => {
    const { id, token, refreshToken, staffRoles } = await hire("VIEWER, CATALOG, VIEWER");
    expect(staffRoles).toEqual(["CATALOG", "VIEWER"]);
    expect(decodeJwt(token)).toMatchObject({ role: "staff", roles: ["CATALOG", "VIEWER"] });
    await mutate(setRoles(id, "SUPPORT"), "", shop.staffToken);
    const next = await mutate(`refreshSession(refreshToken: "${refreshToken}")`, "accessToken");
    expect(decodeJwt(next.accessToken).roles).toEqual(["SUPPORT"]);
  });

  it("cannot be none, and grant nothing when this release does not know them", async () => {
    const { id } = await hire("VIEWER");
    expect(await outcomeOf(setRoles(id, ""), shop.staffToken)).toBe("INVALID roles");
    const unknown = await shop.staffTokenWith("AUDITOR");
    expect(await outcomeOf(setRoles(id, "ADMIN"), unknown)).toBe("FORBIDDEN");
  });

  it("keep support away from staff accounts", async () => {
    const [{ id }, { token }] = [await hire("VIEWER"), await hire("SUPPORT")];
    const input = '{ email: "mine@example.com", name: "Sam" }';
    expect(await outcomeOf(`updateCustomer(id: "${id}", input: ${input})`, token)).toBe(
      "FORBIDDEN",
    );
    expect(await outcomeOf(`eraseCustomer(id: "${id}")`, token)).toBe("FORBIDDEN");
  });

  it("cannot be won back with the token from before a demotion", async () => {
    const [former, admin] = [await hire("ADMIN"), await hire("ADMIN")];
    await mutate(setRoles(former.id, "SUPPORT"), "", admin.token);
    for (const field of [
      setRoles(former.id, "ADMIN"),
      `eraseCustomer(id: "${admin.id}")`,
      'createApiKey(input: { name: "Mine", roles: [ADMIN] })',
    ]) {
      expect(await outcomeOf(field, former.token)).toBe("FORBIDDEN");
    }
  });

  it("keep the last admin, except from the operator", async () => {
    const { id, token } = await hire("ADMIN");
    expect(await outcomeOf(setRoles(id, "VIEWER"), token)).toBe("CONFLICT roles");
    expect(await outcomeOf(`eraseCustomer(id: "${id}")`, token)).toBe("CONFLICT id");
    expect(await outcomeOf(`eraseMyAccount(password: "${password}")`, token)).toBe("CONFLICT");
    expect(await outcomeOf(`eraseCustomer(id: "${id}")`, shop.staffToken)).toBe("OK");
  });

  it("keep one admin when all step down at once", async () => {
    const admins = await Promise.all(Array.from({ length: 6 }, () => hire("ADMIN")));
    const outcomes = await Promise.all(
      admins.map(({ id, token }) => outcomeOf(setRoles(id, "VIEWER"), token)),
    );
    expect(outcomes.filter((outcome) => outcome !== "OK")).toEqual(["CONFLICT roles"]);
  });
});

describe("an API key", () => {
  const keyWith = (more: string) => `createApiKey(input: { name: "Warehouse", ${more} })`;
  const create = (more: string) => mutate(keyWith(more), "secret apiKey { id }", shop.staffToken);
  const exchange = (secret: string) => `exchangeApiKey(secret: "${secret}")`;

  it("is shown once, stored hashed, and gives a short token with its roles", async () => {
    const { secret, apiKey } = await create("roles: [FULFILMENT]");
    const claims = decodeJwt((await mutate(exchange(secret), "accessToken")).accessToken);
    expect(claims).toMatchObject({ role: "staff", roles: ["FULFILMENT"], sub: apiKey.id });
    expect(claims.exp - claims.iat).toBeLessThanOrEqual(901);
    const list = "{ apiKeys(first: 1) { nodes { id roles hint lastUsedAt revokedAt } } }";
    expect((await shop.field(list, {}, shop.staffToken)).nodes).toEqual([
      {
        ...apiKey,
        roles: ["FULFILMENT"],
        hint: secret.slice(-4),
        lastUsedAt: expect.any(String),
        revokedAt: null,
      },
    ]);
    const stored = JSON.stringify(await shop.sql("customers", "select * from api_keys"));
    expect(stored).not.toContain(secret.slice(-20));
  });

  it("stops when revoked, and its last token cannot make another", async () => {
    const { secret, apiKey } = await create("roles: [ADMIN]");
    const { accessToken } = await mutate(exchange(secret), "accessToken");
    const revoke = () =>
      mutate(`revokeApiKey(id: "${apiKey.id}")`, "apiKey { revokedAt }", shop.staffToken);
    expect(await revoke()).toEqual(await revoke());
    expect(await outcomeOf(exchange(secret))).toBe("BAD_CREDENTIALS secret");
    expect(await outcomeOf(keyWith("roles: [ADMIN]"), accessToken)).toBe("UNAUTHENTICATED");
  });

  it("stops when it expires, and gives no token that outlives it", async () => {
    const expiresAt = new Date(Date.now() + 120_000);
    const { secret } = await create(`roles: [VIEWER], expiresAt: "${expiresAt.toISOString()}"`);
    const payload = await mutate(exchange(secret), "accessTokenExpiresAt");
    expect(Date.parse(payload.accessTokenExpiresAt)).toBeLessThanOrEqual(expiresAt.getTime());
    await shop.sql("customers", "update api_keys set expires_at = now()");
    expect(await outcomeOf(exchange(secret))).toBe("BAD_CREDENTIALS secret");
  });

  it.each([
    ["roles: []", "INVALID input roles"],
    ['roles: [VIEWER], expiresAt: "2001-01-01T00:00:00Z"', "INVALID input expiresAt"],
  ])("is refused with %s", async (more, outcome) => {
    expect(await outcomeOf(keyWith(more), shop.staffToken)).toBe(outcome);
  });
});
