import { randomUUID } from "node:crypto";
import { fromBinary } from "@bufbuild/protobuf";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { CustomerChangedSchema, CustomersService } from "#proto/customers/v1/customers_pb";
import { userErrors } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";

const payload = `savedAddress { id isDefault address { line1 region country } } ${userErrors}`;
const at = (line1: string) => ({ name: "Ana", line1, city: "Doha", country: "QA" });

let shop: Shop;

beforeAll(async () => {
  shop = await startShop({ components: ["customers"] });
});
afterAll(() => shop.dispose());

async function newBook() {
  const customers = shop.rpc(CustomersService, shop.serviceToken);
  const account = { email: `${randomUUID()}@example.com`, password: "12345678", name: "Ana" };
  const { accessToken, customer } = (await customers.register(account)).session;
  const ask = (query: string, variables?: object) => shop.field(query, variables, accessToken);
  const byId = (name: string) => (id: string) =>
    ask(`mutation ($id: ID!) { ${name}(id: $id) { ${payload} } }`, { id });

  function save(input: object, options: object = {}) {
    const query = `mutation ($id: ID, $input: AddressInput!, $isDefault: Boolean, $key: String) {
      saveAddress(id: $id, input: $input, isDefault: $isDefault, idempotencyKey: $key) { ${payload} }
    }`;
    return ask(query, { input, ...options });
  }

  return {
    customerId: customer.id,
    save,
    add: async (line1: string, options?: object) =>
      (await save(at(line1), options)).savedAddress.id,
    setDefault: byId("setDefaultAddress"),
    remove: byId("deleteAddress"),
    state: async () => (await customers.getCustomerState({ id: customer.id })).customer,
    /** The first lines, with a star on the default. */
    async lines() {
      const { addresses } = await ask("{ me { addresses { isDefault address { line1 } } } }");
      return addresses.map(({ isDefault, address }) => `${address.line1}${isDefault ? "*" : ""}`);
    },
  };
}

describe("an address book", () => {
  it("keeps its first address as the default until another claims that", async () => {
    const book = await newBook();
    const first = await book.add("A", { isDefault: false });
    await book.add("B");
    await book.save(at("A2"), { id: first, isDefault: false });
    expect(await book.lines()).toEqual(["A2*", "B"]);
    await book.add("C", { isDefault: true });
    expect(await book.lines()).toEqual(["A2", "B", "C*"]);
    await book.setDefault(first);
    expect(await book.lines()).toEqual(["A2*", "B", "C"]);
    await book.remove(first);
    expect(await book.lines()).toEqual(["B", "C*"]);
  });

  it("tidies an address, and names the part that is wrong", async () => {
    const book = await newBook();
    const address = { ...at(" 1  Main St "), region: "ny", postalCode: "10001", country: "us" };
    const tidied = { line1: "1 Main St", region: "NY", country: "US" };
    expect((await book.save(address)).savedAddress.address).toEqual(tidied);
    expect((await book.save({ ...address, postalCode: null })).userErrors).toMatchObject([
      { code: "INVALID", field: ["input", "postalCode"] },
    ]);
  });

  it("does not find someone else's address", async () => {
    const [own, other] = [await newBook(), await newBook()];
    const id = await other.add("A");
    const tries = await Promise.all([
      own.save(at("B"), { id }),
      own.setDefault(id),
      own.remove(id),
    ]);
    expect(tries).toMatchObject(
      Array(3).fill({ userErrors: [{ code: "NOT_FOUND", field: ["id"] }] }),
    );
    expect([await own.lines(), await other.lines()]).toEqual([[], ["A*"]]);
  });

  it("holds 50 addresses with one default, however they race", async () => {
    const book = await newBook();
    const saves = Array.from({ length: 53 }, (_, index) =>
      book.save(at(`${index}`), { isDefault: index % 2 === 0 }),
    );
    const refused = (await Promise.all(saves)).flatMap(({ userErrors }) => userErrors);
    expect(refused).toMatchObject(Array(3).fill({ code: "CONFLICT", field: ["input"] }));
    const { addresses, version } = await book.state();
    expect([addresses.length, version]).toEqual([50, 51]);
    expect(addresses.filter(({ isDefault }) => isDefault)).toHaveLength(1);
    expect((await book.save(at("edited"), { id: addresses[0].id })).userErrors).toEqual([]);
  });

  it("saves once for a key, and a replay undoes no later change", async () => {
    const book = await newBook();
    const ids = await Promise.all([1, 2, 3, 4].map(() => book.add("A", { key: "key" })));
    await book.save(at("B"), { id: ids[0] });
    expect([...ids, await book.add("A", { key: "key" })]).toEqual(Array(5).fill(ids[0]));
    expect(await book.lines()).toEqual(["B*"]);
    expect((await book.save(at("C"), { key: "key" })).userErrors).toMatchObject([
      { code: "CONFLICT", field: ["idempotencyKey"] },
    ]);
    await book.remove(ids[0]);
    await book.save(at("A"), { key: "key" });
    expect(await book.lines()).toEqual([]);
  });

  it("publishes each change whole, and dates only those that alter the default's content", async () => {
    const book = await newBook();
    const home = await book.add("Home");
    const copy = await book.add("Home");
    await book.save(at("Home"), { id: home });
    await book.setDefault(copy);
    await book.save(at("Work"), { id: home });
    await book.remove(copy);
    await book.save(at("New work"), { id: home });
    await book.remove(home);
    const select = "select data from outbox where entity_id = $1 order by position";
    const rows = await shop.sql("customers", select, [book.customerId]);
    const states = rows.map(({ data }) => fromBinary(CustomerChangedSchema, data).customer);
    const dates = states.map(({ defaultAddressChangedAt: at }) => `${at?.seconds}.${at?.nanos}`);
    expect(states.map(({ version }) => version)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    expect(states.map(({ addresses }) => addresses.length)).toEqual([0, 1, 2, 2, 2, 1, 1, 0]);
    expect(dates.map((date) => dates.indexOf(date) + 1)).toEqual([1, 2, 2, 2, 2, 6, 7, 8]);
    expect(states.at(-1)).toEqual(await book.state());
  });
});
