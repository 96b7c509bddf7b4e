import { randomUUID } from "node:crypto";
import { fromBinary } from "@bufbuild/protobuf";
import { Code } from "@connectrpc/connect";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { CustomersService, PasswordResetRequestedSchema } from "#proto/customers/v1/customers_pb";
import { userErrors } from "#test/graphql";
import { refusalOf, type Shop, startShop } from "#test/shop";

const password = "correct horse";
const newPassword = "battery staple";
const badCredentials = [{ code: "BAD_CREDENTIALS" }];

let shop: Shop;
let customers: ReturnType<typeof shop.rpc<typeof CustomersService>>;
let expiredToken: string;

beforeAll(async () => {
  shop = await startShop({ components: ["customers"] });
  customers = shop.rpc(CustomersService, shop.serviceToken);
  expiredToken = await shop.tokenFor("customer", "someone", -60);
});
afterAll(() => shop.dispose());

async function register() {
  const email = `${randomUUID()}@example.com`;
  const { session } = await customers.register({ email, password, name: "Ana" });
  const { accessToken, refreshToken, customer } = session;
  return { id: customer.id, email, accessToken, refreshToken };
}

function requestReset(email: string) {
  const query = `mutation ($email: String!) { requestPasswordReset(email: $email) { ${userErrors} } }`;
  return shop.field(query, { email }, expiredToken);
}

async function resetIdsOf(customerId: string) {
  const select = "select data from outbox where type = $1 order by position";
  const rows = await shop.sql("customers", select, [PasswordResetRequestedSchema.typeName]);
  const events = rows.map(({ data }) => fromBinary(PasswordResetRequestedSchema, data));
  return events.filter((event) => event.customerId === customerId).map(({ resetId }) => resetId);
}

async function mailReset({ id, email }) {
  await requestReset(email);
  const resetId = (await resetIdsOf(id)).at(-1);
  return { resetId, ...(await customers.issuePasswordResetToken({ resetId })) };
}

function reset(token: string, password = newPassword) {
  const query = `mutation ($token: String!, $password: String!) {
    resetPassword(token: $token, password: $password) { refreshToken customer { id } ${userErrors} }
  }`;
  return shop.field(query, { token, password }, expiredToken);
}

async function expectPasswordReplaced({ email, refreshToken }, newSession) {
  expect(await refusalOf(customers.signIn({ email, password }))).toMatchObject(badCredentials);
  expect(await refusalOf(customers.refreshSession({ refreshToken }))).toMatchObject(badCredentials);
  await customers.signIn({ email, password: newPassword });
  await customers.refreshSession({ refreshToken: newSession.refreshToken });
}

describe("a password reset", () => {
  it("is asked for alike with and without an account, and opens at most three", async () => {
    const { id, email } = await register();
    const answers = await Promise.all(
      [...Array(8).fill(email), "no@example.com"].map(requestReset),
    );
    expect(answers).toEqual(Array(9).fill({ userErrors: [] }));
    expect(await resetIdsOf(id)).toHaveLength(3);
  });

  it("replaces the password, signs in, and closes every session and other reset", async () => {
    const account = await register();
    const [used, other] = [await mailReset(account), await mailReset(account)];
    expect(used).toMatchObject({ email: account.email, name: "Ana" });
    await expectPasswordReplaced(account, await reset(used.token));
    expect((await reset(other.token)).userErrors).toMatchObject(badCredentials);
    const again = customers.issuePasswordResetToken({ resetId: used.resetId });
    expect(await refusalOf(again)).toMatchObject([{ code: "NOT_FOUND" }]);
  });

  it("keeps its first token through a retried mail and a refused password", async () => {
    const account = await register();
    const { resetId, token } = await mailReset(account);
    await customers.issuePasswordResetToken({ resetId });
    expect((await reset(token, "short")).userErrors).toMatchObject([{ field: ["password"] }]);
    expect((await reset(token)).customer).toEqual({ id: account.id });
  });

  it("works once under a race", async () => {
    const { token } = await mailReset(await register());
    const tries = await Promise.all(Array.from({ length: 6 }, () => reset(token)));
    expect(tries.filter(({ customer }) => customer)).toHaveLength(1);
  });

  it("expires after an hour", async () => {
    const { resetId, token } = await mailReset(await register());
    const age =
      "update password_resets set expires_at = expires_at - interval '1 hour' where id = $1";
    await shop.sql("customers", age, [resetId]);
    expect((await reset(token)).userErrors).toMatchObject([
      { code: "BAD_CREDENTIALS", field: ["token"] },
    ]);
    const again = customers.issuePasswordResetToken({ resetId });
    expect(await refusalOf(again)).toMatchObject([{ code: "NOT_FOUND" }]);
  });

  it("closes when the email changes", async () => {
    const account = await register();
    const { token } = await mailReset(account);
    const change = { email: `new-${account.email}`, currentPassword: password };
    await shop.rpc(CustomersService, account.accessToken).updateProfile(change);
    expect((await reset(token)).userErrors).toMatchObject(badCredentials);
  });

  it("gives its token to services only", async () => {
    const account = await register();
    const { resetId } = await mailReset(account);
    for (const token of [account.accessToken, shop.staffToken]) {
      const issued = shop.rpc(CustomersService, token).issuePasswordResetToken({ resetId });
      await expect(issued).rejects.toMatchObject({ code: Code.PermissionDenied });
    }
  });
});

describe("changing a password", () => {
  function change({ accessToken }, currentPassword: string) {
    const query = `mutation ($currentPassword: String!, $newPassword: String!) {
      changePassword(currentPassword: $currentPassword, newPassword: $newPassword) {
        refreshToken ${userErrors}
      }
    }`;
    return shop.field(query, { currentPassword, newPassword }, accessToken);
  }

  it("needs the current one, and leaves only the new session", async () => {
    const account = await register();
    expect((await change(account, "a guess")).userErrors).toMatchObject([
      { code: "BAD_CREDENTIALS", field: ["currentPassword"] },
    ]);
    await expectPasswordReplaced(account, await change(account, password));
  });

  it("leaves no session to sign-ins that race it with the old one", async () => {
    const account = await register();
    const changed = change(account, password);
    async function signInUntilRefused() {
      for (;;) {
        await customers.signIn({ email: account.email, password });
      }
    }
    await Promise.all([changed, ...[1, 2, 3].map(() => refusalOf(signInUntilRefused()))]);
    const select = "select from sessions where account_id = $1";
    expect(await shop.sql("customers", select, [account.id])).toHaveLength(1);
  });
});
