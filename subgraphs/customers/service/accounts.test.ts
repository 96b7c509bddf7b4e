import { randomUUID } from "node:crypto";
import { fromBinary } from "@bufbuild/protobuf";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { CustomerChangedSchema, CustomersService } from "#proto/customers/v1/customers_pb";
import { graphqlClient, userErrors } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";

const password = "correct horse";
const newEmail = () => `${randomUUID()}@example.com`;

let shop: Shop;
let customers: ReturnType<typeof shop.rpc<typeof CustomersService>>;

beforeAll(async () => {
  shop = await startShop({ components: ["customers"], environment: { STOA_LOG_LEVEL: "debug" } });
  customers = shop.rpc(CustomersService, shop.serviceToken);
});
afterAll(() => shop.dispose());

const me = (token?: string) => shop.field("{ me { id email name isStaff } }", {}, token);

function register(given: object = {}) {
  const query = `mutation ($input: RegisterInput!) {
    register(input: $input) { accessToken refreshToken customer { id email } ${userErrors} }
  }`;
  return shop.field(query, { input: { email: newEmail(), password, name: "Ana", ...given } });
}

function updateProfile(input: object, token: string) {
  const query = `mutation ($input: UpdateProfileInput!) {
    updateProfile(input: $input) { ${userErrors} }
  }`;
  return shop.field(query, { input }, token);
}

async function signIn(email: string, given = password) {
  return (await customers.signIn({ email, password: given })).session;
}

async function changesOf(id: string) {
  const select = "select data from outbox where entity_id = $1 and type = $2 order by position";
  const rows = await shop.sql("customers", select, [id, CustomerChangedSchema.typeName]);
  return rows.map(({ data }) => fromBinary(CustomerChangedSchema, data).customer);
}

describe("registering", () => {
  it("keeps one account for an email in any case, also under a race", async () => {
    const email = newEmail();
    const spellings = [email, email.toUpperCase(), ` ${email} `, email, email.toUpperCase()];
    const tries = await Promise.all(spellings.map((email) => register({ email })));
    expect(tries.flatMap(({ customer }) => customer ?? [])).toMatchObject([{ email }]);
    expect(tries.flatMap(({ userErrors }) => userErrors)).toMatchObject(
      Array(4).fill({ code: "TAKEN", field: ["input", "email"] }),
    );
  });

  it.each([
    ["email", "no-at-sign"],
    ["name", "  "],
    ["name", "Ana\0"],
    ["password", "1234567"],
    ["password", "🔑".repeat(7)],
    ["password", "x".repeat(1025)],
    ["password", "x".repeat(100_000)],
  ])("names the %s when it is bad (%#)", async (field, value) => {
    expect((await register({ [field]: value })).userErrors).toMatchObject([
      { code: "INVALID", field: ["input", field] },
    ]);
  });

  it.each(["12345678", "🔑".repeat(1024)])("takes a password at its limit (%#)", async (edge) => {
    const { customer } = await register({ password: edge });
    expect(await signIn(customer.email, edge)).toMatchObject({ customer });
  });

  it("stores the password as an argon2id hash", async () => {
    const { customer } = await register();
    const select = "select password_hash from accounts where id = $1";
    const [row] = await shop.sql("customers", select, [customer.id]);
    expect(row.password_hash).toMatch(/^\$argon2id\$v=19\$m=19456,t=2,p=1\$/);
  });
});

describe("reading an account", () => {
  it("gives no `me` and no error to a caller without an account", async () => {
    const { customer } = await register();
    const tokens = [undefined, shop.staffToken, await shop.tokenFor("order", customer.id)];
    expect(await Promise.all(tokens.map(me))).toEqual([null, null, null]);
  });

  it("resolves the entities for their owner, and the customer for staff and services", async () => {
    const [ana, other] = [await register(), await register()];
    const { id, email } = ana.customer;
    const read = (reference: object, token?: string) =>
      graphqlClient(shop.urlOf("customers")).field(
        `query ($references: [_Any!]!) {
          _entities(representations: $references) {
            ... on Customer { email }
            ... on PersonalData { account { email } }
          }
        }`,
        { references: [reference] },
        token,
      );
    for (const token of [ana.accessToken, shop.staffToken, shop.serviceToken]) {
      expect(await read({ __typename: "Customer", id }, token)).toEqual([{ email }]);
    }
    for (const token of [undefined, other.accessToken, await shop.tokenFor("order", id)]) {
      expect(await read({ __typename: "Customer", id }, token)).toEqual([null]);
    }
    const data = { __typename: "PersonalData", customerId: id };
    expect(await read(data, ana.accessToken)).toEqual([{ account: { email } }]);
    expect(await read(data, other.accessToken)).toEqual([null]);
    expect(await read(data, shop.staffToken)).toEqual([null]);
  });

  it("gives orders their buyers in one RPC, and a guest's order none", async () => {
    const buyers = [(await register()).customer, (await register()).customer];
    const customerIds = [buyers[0].id, null, buyers[1].id, "unknown", buyers[0].id];
    const orders = customerIds.map((customerId) => ({ __typename: "Order", id: "1", customerId }));
    const query = `query ($orders: [_Any!]!) {
      _entities(representations: $orders) { ... on Order { customer { id email } } }
    }`;
    const logged = shop.logs.length;
    const subgraph = graphqlClient(shop.urlOf("customers"));
    const entities = await subgraph.field(query, { orders }, shop.staffToken);
    expect(entities.map(({ customer }) => customer)).toEqual([
      buyers[0],
      null,
      buyers[1],
      null,
      buyers[0],
    ]);
    expect(shop.logs.slice(logged).flatMap(({ rpc }) => rpc ?? [])).toEqual(["BatchGetCustomers"]);
  });

  it("exports the account with the dates of its sessions", async () => {
    const { accessToken, refreshToken, customer } = await register();
    await customers.refreshSession({ refreshToken });
    await signIn(customer.email);
    const query = `{
      myData { customerId exportedAt account { email } sessions { startedAt refreshedAt } }
    }`;
    const time = expect.stringMatching(/^\d{4}-.*Z$/);
    expect(await shop.field(query, {}, accessToken)).toEqual({
      customerId: customer.id,
      exportedAt: time,
      account: { email: customer.email },
      sessions: [
        { startedAt: time, refreshedAt: time },
        { startedAt: time, refreshedAt: null },
      ],
    });
    expect((await shop.graphql(query)).errors[0].extensions.code).toBe("UNAUTHENTICATED");
  });
});

describe("a profile", () => {
  it("changes its name freely, and its email only with the password", async () => {
    const { accessToken, customer } = await register();
    const email = newEmail();
    const update = (input: object) => updateProfile(input, accessToken);
    const field = ["input", "currentPassword"];
    expect((await update({ name: "李安", email: customer.email })).userErrors).toEqual([]);
    expect((await update({ email })).userErrors).toMatchObject([{ code: "INVALID", field }]);
    expect((await update({ email, currentPassword: "a guess" })).userErrors).toMatchObject([
      { code: "BAD_CREDENTIALS", field },
    ]);
    await update({ email, currentPassword: password });
    expect((await signIn(email)).customer.id).toBe(customer.id);
    expect(await changesOf(customer.id)).toMatchObject([
      { version: 1, name: "Ana", email: customer.email },
      { version: 2, name: "李安", email: customer.email },
      { version: 3, name: "李安", email },
    ]);
  });

  it("cannot take another account's email", async () => {
    const [ana, other] = [await register(), await register()];
    const input = { email: other.customer.email, currentPassword: password };
    expect((await updateProfile(input, ana.accessToken)).userErrors).toMatchObject([
      { code: "TAKEN", field: ["input", "email"] },
    ]);
  });
});
