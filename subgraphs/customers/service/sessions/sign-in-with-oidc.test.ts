import { generateKeyPairSync, randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { SignJWT } from "jose";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { createLog } from "#platform/telemetry/log";
import { StaffRole } from "#proto/customers/v1/accounts_pb";
import { CustomersService } from "#proto/customers/v1/customers_pb";
import { userErrors } from "#test/graphql";
import { refusalOf, type Shop, startShop } from "#test/shop";
import { createIdTokenVerifier } from "./id-tokens.js";

const password = "correct horse";
const newEmail = () => `${randomUUID()}@example.com`;
const newKeys = () => generateKeyPairSync("rsa", { modulusLength: 2048 });
const { privateKey, publicKey } = newKeys();
const server = createServer(({ url }, response) => {
  response.statusCode = url === "/keys" ? 200 : 503;
  response.end(JSON.stringify({ keys: [{ ...publicKey.export({ format: "jwk" }), kid: "1" }] }));
});

let shop: Shop;
let customers: ReturnType<typeof shop.rpc<typeof CustomersService>>;
let issuer: string;
const settings = () => ({
  STOA_OIDC_ISSUER: issuer,
  STOA_OIDC_AUDIENCE: "shop",
  STOA_OIDC_JWKS_URL: `${issuer}/keys`,
});

beforeAll(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  issuer = `http://127.0.0.1:${server.address().port}`;
  shop = await startShop({ components: ["customers"], environment: settings() });
  customers = shop.rpc(CustomersService, shop.serviceToken);
});
afterAll(async () => {
  server.close();
  await shop.dispose();
});

function idToken(claims: object, key = privateKey) {
  const usual = { iss: issuer, aud: "shop", sub: randomUUID(), exp: Date.now() / 1000 + 300 };
  return new SignJWT({ ...usual, ...claims })
    .setProtectedHeader({ alg: "RS256", kid: "1" })
    .sign(key);
}

async function signIn(claims: object, key?) {
  const mutation = `mutation ($idToken: String!) {
    signInWithOidc(idToken: $idToken) { accessToken customer { id name isStaff } ${userErrors} }
  }`;
  return shop.field(mutation, { idToken: await idToken(claims, key) });
}

async function resetPassword(email: string, accountId: string) {
  await customers.requestPasswordReset({ email });
  const select = "select id from password_resets where account_id = $1";
  const [{ id: resetId }] = await shop.sql("customers", select, [accountId]);
  const { token } = await customers.issuePasswordResetToken({ resetId });
  await customers.resetPassword({ token, password });
}

describe("signInWithOidc", () => {
  it("opens one account for a subject, and finds it again whatever its email", async () => {
    const claims = { sub: "ana", email: newEmail(), name: "Ana" };
    const [first, ...others] = await Promise.all([1, 2, 3].map(() => signIn(claims)));
    expect(first.customer).toMatchObject({ name: "Ana", isStaff: false });
    for (const { customer } of [...others, await signIn({ sub: "ana", email: newEmail() })]) {
      expect(customer).toEqual(first.customer);
    }
    const data = await shop.field(
      "{ myData { oidcIdentities { issuer subject } } }",
      {},
      first.accessToken,
    );
    expect(data.oidcIdentities).toEqual([{ issuer, subject: "ana" }]);
  });

  it.each([
    ["another issuer's", { iss: "https://other.example" }],
    ["another audience's", { aud: "other" }],
    ["an expired", { exp: 1 }],
    ["an everlasting", { exp: undefined }],
    ["nobody's", { sub: undefined }],
    ["another key's", {}, newKeys().privateKey],
  ])("refuses %s token", async (_name, claims, key = privateKey) => {
    const payload = await signIn({ email: newEmail(), ...claims }, key);
    expect(payload.userErrors).toMatchObject([{ code: "BAD_CREDENTIALS", field: ["idToken"] }]);
  });

  it("links by a verified email only, and shuts out whoever registered it", async () => {
    const email = newEmail();
    const { session } = await customers.register({ email, password, name: "Early" });
    expect((await signIn({ email })).userErrors).toMatchObject([{ code: "TAKEN" }]);
    expect((await signIn({ email, email_verified: true })).customer.id).toBe(session.customer.id);
    const { refreshToken } = session;
    for (const oldWay of [
      () => customers.signIn({ email, password }),
      () => customers.refreshSession({ refreshToken }),
    ]) {
      expect(await refusalOf(oldWay())).toMatchObject([{ code: "BAD_CREDENTIALS" }]);
    }
  });

  it("lets a reset unlink an identity with an unverified email, and then keeps the password", async () => {
    const claims = { sub: "early", email: newEmail() };
    const { email } = claims;
    const { customer } = await signIn(claims);
    await resetPassword(email, customer.id);
    expect((await signIn(claims)).userErrors).toMatchObject([{ code: "TAKEN" }]);
    expect((await signIn({ email, email_verified: true })).customer.id).toBe(customer.id);
    expect((await customers.signIn({ email, password })).session.customer.id).toBe(customer.id);
  });

  it("never opens a staff account", async () => {
    const email = newEmail();
    const staff = shop.rpc(CustomersService, shop.staffToken);
    await staff.createStaffAccount({ email, password, name: "Sam", roles: [StaffRole.ADMIN] });
    expect((await signIn({ email, email_verified: true })).userErrors).toMatchObject([
      { code: "TAKEN" },
    ]);
  });

  it("tells an outage, no issuer and half an issuer apart", async () => {
    const verifier = (given: object) => createIdTokenVerifier(given, createLog("silent"));
    const token = await idToken({});
    const down = verifier({ ...settings(), STOA_OIDC_JWKS_URL: `${issuer}/down` });
    await expect(down(token)).rejects.toThrow("issuer is unavailable");
    await expect(verifier({})(token)).rejects.toThrow("has no OpenID Connect issuer");
    expect(() => verifier({ STOA_OIDC_ISSUER: issuer })).toThrow("Set all of");
  });
});
