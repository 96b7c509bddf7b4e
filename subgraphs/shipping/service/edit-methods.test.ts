import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { ShippingService } from "#proto/shipping/v1/shipping_pb";
import { graphqlClient, userErrors } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";

let shop: Shop;

beforeAll(async () => {
  shop = await startShop({ components: ["shipping"] });
});
beforeEach(() => shop.sql("shipping", "truncate methods, zones"));
afterAll(() => shop.dispose());

const usd = (amount: string) => ({ amount, currency: "USD" });
const post = { name: "Post", prices: [usd("5.00")] };
const west = { name: "West", countries: [{ country: "US", regions: ["California"] }] };
const fields = {
  Method: `
    id name countries zone { name } minDays maxDays active
    prices { amount currency }
    freeAbove { amount currency }
    weightRates { upToGrams prices { amount currency } }`,
  Zone: "id name countries { country regions }",
};

function operation(verb, kind, { id, input }) {
  const parameters = [id && "$id: ID!", input && `$input: Shipping${kind}Input!`].filter(Boolean);
  const given = [id && "id: $id", input && "input: $input"].filter(Boolean);
  return `mutation (${parameters}) {
    ${verb}Shipping${kind}(${given}) { saved: shipping${kind} { ${fields[kind]} } ${userErrors} }
  }`;
}

function send(verb, kind, variables) {
  return shop.field(operation(verb, kind, variables), variables, shop.staffToken);
}

async function create(kind, input) {
  const query = operation("create", kind, { input });
  return (await shop.mutate(query, { input }, shop.staffToken)).saved;
}

function read(kind, id) {
  return shop.field(`{ shipping${kind}(id: "${id}") { ${fields[kind]} } }`, {}, shop.staffToken);
}

async function optionsTo(destination, weightGrams = 0n, currency = "USD") {
  const subtotal = { minorUnits: 1000n, currency };
  const request = { destination, subtotal, weightGrams };
  const { options } = await shop.rpc(ShippingService).listShippingOptions(request);
  return options.map(({ methodName, price }) => [methodName, price.minorUnits]);
}

describe("a shipping method", () => {
  it("keeps all that it was given, and an update replaces all of it", async () => {
    const light = { upToGrams: 500, prices: [usd("1.00")] };
    const heavy = { upToGrams: 2000, prices: [usd("3.00")] };
    const rest = { ...post, freeAbove: [usd("50.00")], minDays: 0, maxDays: 3, active: false };
    const input = { ...rest, countries: [" us", "US", "gb"], weightRates: [heavy, light] };
    const { id } = await create("Method", input);
    const tidied = { countries: ["US", "GB"], weightRates: [light, heavy] };
    expect(await read("Method", id)).toEqual({ ...rest, ...tidied, id, zone: null });

    const { saved } = await send("update", "Method", { id, input: post });
    const cleared = { countries: [], weightRates: [], freeAbove: [], minDays: null, maxDays: null };
    expect(saved).toEqual({ ...post, ...cleared, id, zone: null, active: true });
  });

  it("is offered cheapest first, and the older of two at one price", async () => {
    const older = await create("Method", { ...post, name: "Z" });
    await create("Method", { ...post, name: "A" });
    const weightRates = [{ upToGrams: 100, prices: [usd("1")] }];
    await create("Method", { name: "Letter", prices: [], weightRates });
    await send("update", "Method", { id: older.id, input: { ...post, name: "Y" } });
    const parcels = [
      ["Y", 500n],
      ["A", 500n],
    ];
    expect(await optionsTo({ country: "qa" }, 100n)).toEqual([["Letter", 100n], ...parcels]);
    expect(await optionsTo({ country: "QA" }, 101n)).toEqual(parcels);
  });

  it.each([
    ["1000", "JPY", 1000n],
    ["5.000", "KWD", 5000n],
    ["3000000000", "VND", 3_000_000_000n],
  ])(
    "costs exactly %s %s, and is offered in no other currency",
    async (amount, currency, units) => {
      await create("Method", { ...post, prices: [{ amount, currency }] });
      expect(await optionsTo({ country: "US" }, 0n, currency)).toEqual([["Post", units]]);
      expect(await optionsTo({ country: "US" })).toEqual([]);
    },
  );

  it("resolves for anyone, and as null once it is deleted", async () => {
    const { id } = await create("Method", post);
    const query = `{
      _entities(representations: [{ __typename: "ShippingMethod", id: "${id}" }]) {
        ... on ShippingMethod { name }
      }
    }`;
    const subgraph = graphqlClient(shop.urlOf("shipping"));
    expect(await subgraph.field(query)).toEqual([{ name: "Post" }]);
    expect((await send("delete", "Method", { id })).saved).toMatchObject(post);
    expect(await subgraph.field(query)).toEqual([null]);
    expect(await optionsTo({ country: "US" })).toEqual([]);
  });

  const band = { upToGrams: 5, prices: [] };
  it.each([
    [{ name: "a\0b" }, "name"],
    [{ prices: [] }, "prices"],
    [{ prices: [usd("1.005")] }, "prices.0.amount"],
    [{ prices: [usd("1"), usd("2")] }, "prices.1.currency"],
    [{ freeAbove: [{ amount: "1", currency: "ABC" }] }, "freeAbove.0.currency"],
    [{ countries: ["US", "UK"] }, "countries.1"],
    [{ countries: ["US"], zoneId: "zone" }, "zoneId"],
    [{ weightRates: [band, band] }, "weightRates.1.upToGrams"],
    [{ weightRates: [{ ...band, upToGrams: 0 }] }, "weightRates.0.upToGrams"],
    [{ weightRates: [{ ...band, prices: [usd("-1")] }] }, "weightRates.0.prices.0.amount"],
    [{ minDays: 3, maxDays: 2 }, "maxDays"],
    [{ minDays: -1 }, "minDays"],
  ])("refuses %j at %s", async (change, path) => {
    expect(await send("create", "Method", { input: { ...post, ...change } })).toMatchObject({
      saved: null,
      userErrors: [{ code: "INVALID", field: ["input", ...path.split(".")] }],
    });
  });
});

describe("a zone", () => {
  it("decides where its methods go, as it changes", async () => {
    const { id } = await create("Zone", west);
    const method = await create("Method", { ...post, zoneId: id });
    expect(method.zone).toEqual({ name: "West" });
    expect(await optionsTo({ country: "US", region: "CA" })).toHaveLength(1);
    expect(await optionsTo({ country: "US", region: "NY" })).toHaveLength(0);
    await send("update", "Zone", { id, input: { name: "All", countries: [{ country: "us" }] } });
    const countries = [{ country: "US", regions: [] }];
    expect(await read("Zone", id)).toEqual({ id, name: "All", countries });
    expect(await optionsTo({ country: "US", region: "NY" })).toHaveLength(1);
  });

  it("cannot be deleted while a method uses it", async () => {
    const { id } = await create("Zone", west);
    const method = await create("Method", { ...post, zoneId: id });
    const { userErrors: refused } = await send("delete", "Zone", { id });
    expect(refused).toMatchObject([{ code: "CONFLICT", field: ["id"] }]);
    await send("delete", "Method", { id: method.id });
    expect((await send("delete", "Zone", { id })).saved).toEqual({ ...west, id });
    expect(await read("Zone", id)).toBeNull();
    const { userErrors: late } = await send("create", "Method", { input: { ...post, zoneId: id } });
    expect(late).toMatchObject([{ code: "NOT_FOUND", field: ["input", "zoneId"] }]);
  });

  it("is either deleted or used when both are tried at once", async () => {
    for (let attempt = 0; attempt < 10; attempt += 1) {
      const { id } = await create("Zone", west);
      const outcomes = await Promise.all([
        send("create", "Method", { input: { ...post, zoneId: id } }),
        send("delete", "Zone", { id }),
      ]);
      expect(outcomes.filter(({ saved }) => saved)).toHaveLength(1);
    }
  });

  it.each([
    [[], "countries"],
    [[{ country: "XX" }], "countries.0.country"],
    [[{ country: "US" }, { country: "us" }], "countries.1.country"],
    [[{ country: "US", regions: ["NY", "Calfornia"] }], "countries.0.regions.1"],
  ])("refuses %j at %s", async (countries, path) => {
    const { userErrors: refused } = await send("create", "Zone", { input: { ...west, countries } });
    expect(refused).toMatchObject([{ code: "INVALID", field: ["input", ...path.split(".")] }]);
  });
});

describe.each([
  ["Method", post],
  ["Zone", west],
])("Shipping%s", (kind, input) => {
  it("is listed oldest first, a page at a time", async () => {
    for (const name of ["c", "a", "b"]) {
      await create(kind, { ...input, name });
    }
    const query = `query ($after: String) {
      shipping${kind}s(first: 2, after: $after) { nodes { name } pageInfo { hasNextPage endCursor } }
    }`;
    const first = await shop.field(query, {}, shop.staffToken);
    const second = await shop.field(query, { after: first.pageInfo.endCursor }, shop.staffToken);
    expect([first, second]).toMatchObject([
      { nodes: [{ name: "c" }, { name: "a" }], pageInfo: { hasNextPage: true } },
      { nodes: [{ name: "b" }], pageInfo: { hasNextPage: false } },
    ]);
  });

  it("is NOT_FOUND to change or delete under an unknown id", async () => {
    const missing = { userErrors: [{ code: "NOT_FOUND", field: ["id"] }] };
    expect(await send("update", kind, { id: "none", input })).toMatchObject(missing);
    expect(await send("delete", kind, { id: "none" })).toMatchObject(missing);
  });

  it("is managed by staff only", async () => {
    const { id } = await create(kind, input);
    const token = await shop.tokenFor("customer", "ana");
    for (const query of [
      operation("create", kind, { input }),
      operation("update", kind, { id, input }),
      operation("delete", kind, { id }),
      `{ shipping${kind}s { nodes { id } } }`,
      `{ shipping${kind}(id: "${id}") { id } }`,
    ]) {
      const { errors } = await shop.graphql(query, { id, input }, token);
      expect(errors).toMatchObject([{ extensions: { code: "FORBIDDEN" } }]);
    }
  });
});
