import { randomUUID } from "node:crypto";
import { fromBinary } from "@bufbuild/protobuf";
import { Code } from "@connectrpc/connect";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { StaffRole } from "#proto/customers/v1/accounts_pb";
import { CustomerChangedSchema, CustomersService } from "#proto/customers/v1/customers_pb";
import { userErrors } from "#test/graphql";
import { refusalOf, type Shop, startShop } from "#test/shop";

const password = "correct horse";
const home = { name: "Ana", line1: "1 Pier Road", city: "Doha", country: "QA" };
const newEmail = () => `${randomUUID()}@example.com`;

let shop: Shop;
let customers: ReturnType<typeof shop.rpc<typeof CustomersService>>;

beforeAll(async () => {
  shop = await startShop({ components: ["customers"] });
  customers = shop.rpc(CustomersService, shop.serviceToken);
});
afterAll(() => shop.dispose());

const me = (token?: string) => shop.field("{ me { id email name isStaff } }", {}, token);

async function register({ email = newEmail(), name = "Ana" } = {}) {
  return (await customers.register({ email, password, name })).session;
}

async function signIn(email: string, given = password) {
  return (await customers.signIn({ email, password: given })).session;
}

async function expectEnded(refreshToken: string) {
  const violations = await refusalOf(customers.refreshSession({ refreshToken }));
  expect(violations).toMatchObject([{ code: "BAD_CREDENTIALS" }]);
}

async function changesOf(id: string) {
  const select = "select data from outbox where entity_id = $1 and type = $2 order by position";
  const rows = await shop.sql("customers", select, [id, CustomerChangedSchema.typeName]);
  return rows.map(({ data }) => fromBinary(CustomerChangedSchema, data).customer);
}

async function errorCodeOf(query: string, token?: string) {
  return (await shop.graphql(query, {}, token)).errors?.[0].extensions.code;
}

function updateCustomer(id: string, input: object) {
  const query = `mutation ($id: ID!, $input: UpdateCustomerInput!) {
    updateCustomer(id: $id, input: $input) { customer { email name } ${userErrors} }
  }`;
  return shop.field(query, { id, input }, shop.staffToken);
}

function eraseCustomer(id: string) {
  const query = `mutation ($id: ID!) { eraseCustomer(id: $id) { erasedId ${userErrors} } }`;
  return shop.field(query, { id }, shop.staffToken);
}

describe("staff", () => {
  async function newStaff(name = "Sam") {
    const email = newEmail();
    const query = `mutation ($input: StaffAccountInput!) {
      createStaffAccount(input: $input) { ${userErrors} }
    }`;
    await shop.mutate(query, { input: { email, password, name } }, shop.staffToken);
    return signIn(email);
  }

  it("sign in to an account that reads any other", async () => {
    const [{ accessToken }, { customer }] = [await newStaff(), await register()];
    expect(await me(accessToken)).toMatchObject({ name: "Sam", isStaff: true });
    const query = "query ($id: ID!) { customer(id: $id) { email } }";
    expect(await shop.field(query, { id: customer.id }, accessToken)).toEqual({
      email: customer.email,
    });
  });

  it("search and page accounts, newest first", async () => {
    const { customer } = await register({ name: "Zoë Straße" });
    await register({ name: "Zoe 100% Strasse" });
    await newStaff("ZOË STRASSE");
    const query = `query ($filter: CustomerFilter, $after: String) {
      customers(first: 2, after: $after, filter: $filter) {
        nodes { name } pageInfo { hasNextPage endCursor }
      }
    }`;
    const list = (filter: object, after?: string) =>
      shop.field(query, { filter, after }, shop.staffToken);
    const names = async (...given) => (await list(...given)).nodes.map(({ name }) => name);
    const search = "strasse zoe";
    const { pageInfo } = await list({ search });
    expect(pageInfo.hasNextPage).toBe(true);
    expect(await names({ search })).toEqual(["ZOË STRASSE", "Zoe 100% Strasse"]);
    expect(await names({ search }, pageInfo.endCursor)).toEqual(["Zoë Straße"]);
    expect(await names({ search, isStaff: true })).toEqual(["ZOË STRASSE"]);
    expect(await names({ search, isStaff: false })).toEqual(["Zoe 100% Strasse", "Zoë Straße"]);
    expect(await names({ search: "%" })).toEqual(["Zoe 100% Strasse"]);
    expect(await names({ search: customer.email.toUpperCase() })).toEqual(["Zoë Straße"]);
  });

  it("change an account, and end its sessions only with a new password", async () => {
    const { customer, refreshToken } = await register();
    const contact = { email: newEmail(), name: "Anna" };
    expect((await updateCustomer(customer.id, contact)).customer).toEqual(contact);
    const { session } = await customers.refreshSession({ refreshToken });
    await updateCustomer(customer.id, { ...contact, password: "set by staff" });
    await expectEnded(session.refreshToken);
    expect((await signIn(contact.email, "set by staff")).customer.id).toBe(customer.id);
    expect((await updateCustomer("unknown", contact)).userErrors).toMatchObject([
      { code: "NOT_FOUND", field: ["id"] },
    ]);
  });

  const staffWrites = [
    'mutation { createStaffAccount(input: { email: "", password: "", name: "" }) { __typename } }',
    'mutation { updateCustomer(id: "", input: { email: "", name: "" }) { __typename } }',
    'mutation { eraseCustomer(id: "") { __typename } }',
  ];

  it.each(["{ customers { __typename } }", ...staffWrites])("alone may ask %s", async (query) => {
    expect(await errorCodeOf(query)).toBe("UNAUTHENTICATED");
    expect(await errorCodeOf(query, await shop.tokenFor("customer", "ana"))).toBe("FORBIDDEN");
  });

  it("cannot use a leftover token to get back in once erased", async () => {
    const { accessToken, customer } = await newStaff();
    await eraseCustomer(customer.id);
    const former = shop.rpc(CustomersService, accessToken);
    const { id } = (await register()).customer;
    const input = { id, email: newEmail(), password, name: "Sam", roles: [StaffRole.ADMIN] };
    for (const write of [former.createStaffAccount, former.updateCustomer, former.eraseCustomer]) {
      await expect(write(input)).rejects.toMatchObject({ code: Code.Unauthenticated });
    }
  });
});

describe("erasure", () => {
  const eraseMine = `mutation ($password: String!) {
    eraseMyAccount(password: $password) { erasedId ${userErrors} }
  }`;

  it("leaves only an id and a version, and frees the email", async () => {
    const { accessToken, refreshToken, customer } = await register();
    const { id, email } = customer;
    const own = shop.rpc(CustomersService, accessToken);
    await own.saveAddress({ address: home, idempotencyKey: "home" });
    await own.requestPasswordReset({ email });
    for (const _time of ["first", "repeat"]) {
      expect((await shop.mutate(eraseMine, { password }, accessToken)).erasedId).toBe(id);
    }
    const erased = { id, version: 3, erased: true, email: "", name: "", addresses: [] };
    expect(await changesOf(id)).toMatchObject([erased]);
    expect((await customers.getCustomerState({ id })).customer).toMatchObject(erased);
    for (const table of ["sessions", "password_resets", "address_saves"]) {
      const select = `select from ${table} where account_id = $1`;
      expect(await shop.sql("customers", select, [id])).toEqual([]);
    }
    expect(await me(accessToken)).toBeNull();
    await expectEnded(refreshToken);
    const late = own.saveAddress({ address: home });
    await expect(late).rejects.toMatchObject({ code: Code.Unauthenticated });
    expect((await register({ email })).customer.id).not.toBe(id);
  });

  it("needs the password", async () => {
    const { accessToken, customer } = await register();
    const { userErrors } = await shop.field(eraseMine, { password: "a guess" }, accessToken);
    expect(userErrors).toMatchObject([{ code: "BAD_CREDENTIALS", field: ["password"] }]);
    expect(await me(accessToken)).toMatchObject({ id: customer.id });
  });

  it("happens once when staff repeat it, and tells a gone account from an unknown one", async () => {
    const { id } = (await register()).customer;
    const outcomes = await Promise.all([id, id, id].map(eraseCustomer));
    expect(outcomes).toEqual(Array(3).fill({ erasedId: id, userErrors: [] }));
    expect(await changesOf(id)).toMatchObject([{ version: 2, erased: true }]);
    expect((await eraseCustomer("unknown")).userErrors).toMatchObject([{ code: "NOT_FOUND" }]);
    expect((await customers.getCustomerState({ id: "unknown" })).customer).toBeUndefined();
  });
});
