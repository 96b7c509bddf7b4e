import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { largestPrice } from "#platform/money/input";
import { formatAmount, money } from "#platform/money/money";
import { PricingService } from "#proto/pricing/v1/pricing_pb";
import { userErrors } from "#test/graphql";
import { refusalOf, type Shop, startShop } from "#test/shop";

let shop: Shop;
let pricing: ReturnType<typeof shop.rpc<typeof PricingService>>;

beforeAll(async () => {
  shop = await startShop({ components: ["pricing"] });
  pricing = shop.rpc(PricingService, shop.serviceToken);
});
afterAll(() => shop.dispose());

const terms = `id code percentOff amountOff { amount currency } freeShipping startsAt endsAt
  minimumSubtotal { amount currency } productIds usageLimit perCustomerLimit active timesUsed`;
const discountPayload = `{ discount { ${terms} } ${userErrors} }`;
const taxPayload = `{
  taxRate { country region percent includedInPrice appliesToShipping name } ${userErrors}
}`;

const asStaff = (query: string) => (variables) => shop.field(query, variables, shop.staffToken);
const createDiscount = asStaff(`mutation ($input: DiscountInput!) {
  createDiscount(input: $input) ${discountPayload}
}`);
const updateDiscount = asStaff(`mutation ($id: ID!, $input: DiscountInput!) {
  updateDiscount(id: $id, input: $input) ${discountPayload}
}`);
const deleteDiscount = asStaff(
  `mutation ($id: ID!) { deleteDiscount(id: $id) ${discountPayload} }`,
);
const readDiscount = asStaff(`query ($id: ID!) { discount(id: $id) { ${terms} } }`);
const listDiscounts = asStaff(`query ($search: String, $after: String) {
  discounts(first: 2, filter: { search: $search }, after: $after) {
    nodes { code } pageInfo { hasNextPage endCursor }
  }
}`);
const setTaxRate = asStaff(`mutation ($input: TaxRateInput!) {
  setTaxRate(input: $input) ${taxPayload}
}`);
const deleteTaxRate = asStaff(`mutation ($country: String!, $region: String) {
  deleteTaxRate(country: $country, region: $region) ${taxPayload}
}`);
const listTaxRates = asStaff(`query ($country: String, $after: String) {
  taxRates(first: 2, filter: { country: $country }, after: $after) {
    nodes { region } pageInfo { hasNextPage endCursor }
  }
}`);

const usd = (amount: string) => ({ amount, currency: "USD" });
const lineAt = (unitPrice) => ({ productId: "mug", unitPrice, quantity: 1, taxable: true });

async function taxOnHundred(destination) {
  const lines = [lineAt(money(10_000n, "USD"))];
  return formatAmount((await pricing.quote({ currency: "USD", lines, destination })).totals.tax);
}

describe("a discount", () => {
  it("is created, read, replaced and deleted", async () => {
    const input = {
      code: "Winter",
      amountOff: usd("5.00"),
      freeShipping: true,
      startsAt: "2030-01-01T00:00:00.000Z",
      endsAt: "2030-02-01T00:00:00.000Z",
      minimumSubtotal: usd("40.00"),
      productIds: ["mug", 'a "{rug}", NULL'],
      usageLimit: 100,
      perCustomerLimit: 1,
      active: false,
    };
    const { id } = (await createDiscount({ input })).discount;
    expect(await readDiscount({ id })).toEqual({ ...input, id, percentOff: null, timesUsed: 0 });
    const replacement = { code: " WINTER ", percentOff: "12.50" };
    const { discount } = await updateDiscount({ id, input: replacement });
    expect(discount).toMatchObject({ code: "WINTER", percentOff: "12.5", amountOff: null });
    expect(discount).toMatchObject({ active: true, endsAt: null, productIds: [] });
    expect(await deleteDiscount({ id })).toEqual({ discount, userErrors: [] });
    expect(await readDiscount({ id })).toBeNull();
    const gone = [{ code: "NOT_FOUND", field: ["id"] }];
    expect((await deleteDiscount({ id })).userErrors).toMatchObject(gone);
    expect((await updateDiscount({ id, input })).userErrors).toMatchObject(gone);
  });

  it("has a code of its own, whatever the case", async () => {
    const named = (code: string) => ({ code, freeShipping: true });
    const tries = ["mine", "MINE", " Mine"].map((code) => createDiscount({ input: named(code) }));
    const taken = { code: "TAKEN", field: ["input", "code"] };
    const problems = (await Promise.all(tries)).flatMap((payload) => payload.userErrors);
    expect(problems).toMatchObject([taken, taken]);
    const { id } = (await createDiscount({ input: named("other") })).discount;
    expect((await updateDiscount({ id, input: named("mIne") })).userErrors).toMatchObject([taken]);
  });

  it("is listed newest first, and searched for as plain text", async () => {
    for (const code of ["a_%1", "A_%2", "abc", "a_%3"]) {
      await createDiscount({ input: { code, percentOff: "5" } });
    }
    const first = await listDiscounts({ search: "a_%" });
    const second = await listDiscounts({ search: "a_%", after: first.pageInfo.endCursor });
    expect(first.nodes).toEqual([{ code: "a_%3" }, { code: "A_%2" }]);
    expect(second).toMatchObject({ nodes: [{ code: "a_%1" }], pageInfo: { hasNextPage: false } });
  });

  it.each([
    ["percentOff", { freeShipping: false }],
    ["percentOff", { percentOff: "0" }],
    ["percentOff", { percentOff: "-5" }],
    ["percentOff", { percentOff: "100.0001" }],
    ["percentOff", { percentOff: "10.00001" }],
    ["amountOff", { percentOff: "10", amountOff: usd("5") }],
    ["amountOff.amount", { amountOff: usd("0") }],
    ["amountOff.amount", { amountOff: usd("1.005") }],
    ["amountOff.currency", { amountOff: { amount: "5", currency: "ZZZ" } }],
    [
      "minimumSubtotal.currency",
      { amountOff: usd("5"), minimumSubtotal: { amount: "5", currency: "EUR" } },
    ],
    ["endsAt", { startsAt: "2030-01-01T00:00:00Z", endsAt: "2030-01-01T01:00:00+01:00" }],
    ["usageLimit", { usageLimit: 0 }],
    ["perCustomerLimit", { perCustomerLimit: -1 }],
    ["code", { code: "  " }],
    ["code", { code: "a\0b" }],
    ["productIds.0", { productIds: ["a\0b"] }],
  ])("is refused at %s for %j", async (path, fault) => {
    const input = { code: randomUUID(), freeShipping: true, ...fault };
    expect(await createDiscount({ input })).toMatchObject({
      discount: null,
      userErrors: [{ code: "INVALID", field: ["input", ...path.split(".")] }],
    });
  });
});

describe("a tax rate", () => {
  it("is one for a region however that is written, and replaces the country's", async () => {
    await setTaxRate({ input: { country: "us", percent: "5" } });
    await setTaxRate({ input: { country: "US", region: "ca", percent: "9", name: "Old" } });
    const input = { country: "US", region: "California", percent: "7.2500" };
    expect((await setTaxRate({ input })).taxRate).toEqual({
      country: "US",
      region: "CA",
      percent: "7.25",
      includedInPrice: false,
      appliesToShipping: false,
      name: null,
    });
    expect(await taxOnHundred({ country: "US", region: "california" })).toBe("7.25");
    expect(await taxOnHundred({ country: "US", postalCode: "94103" })).toBe("7.25");
    expect(await taxOnHundred({ country: "US", region: "TX" })).toBe("5.00");
    await setTaxRate({ input: { country: "US", region: "OR", percent: "0" } });
    expect(await taxOnHundred({ country: "US", region: "Oregon" })).toBe("0.00");
    await deleteTaxRate({ country: "US", region: "Ca" });
    expect(await taxOnHundred({ country: "US", region: "CA" })).toBe("5.00");
    expect((await deleteTaxRate({ country: "US", region: "CA" })).userErrors).toMatchObject([
      { code: "NOT_FOUND", field: ["region"] },
    ]);
  });

  it("goes by name where a country's regions are not known", async () => {
    const input = { country: "DE", region: "Büsingen", percent: "8.1" };
    expect((await setTaxRate({ input })).taxRate.region).toBe("Büsingen");
    expect(await taxOnHundred({ country: "DE", region: "BUSINGEN" })).toBe("8.10");
  });

  it("is zero where there is none, and without a destination", async () => {
    expect([await taxOnHundred({ country: "NZ" }), await taxOnHundred()]).toEqual(["0.00", "0.00"]);
  });

  it.each(["0", "10", "100", "0.0001", "8.875"])("shows %s as it was written", async (percent) => {
    const { taxRate } = await setTaxRate({ input: { country: "FR", percent } });
    expect(taxRate.percent).toBe(percent);
  });

  it("is listed with its country before the regions", async () => {
    for (const region of ["Quebec", undefined, "AB"]) {
      await setTaxRate({ input: { country: "CA", region, percent: "5" } });
    }
    const first = await listTaxRates({ country: "ca" });
    const second = await listTaxRates({ country: "ca", after: first.pageInfo.endCursor });
    expect(first.nodes).toEqual([{ region: null }, { region: "AB" }]);
    expect(second).toMatchObject({ nodes: [{ region: "QC" }], pageInfo: { hasNextPage: false } });
  });

  it.each([
    ["country", { country: "USA" }],
    ["region", { region: "Califronia" }],
    ["region", { country: "DE", region: "-" }],
    ["percent", { percent: "-1" }],
    ["percent", { percent: "100.1" }],
    ["percent", { percent: "7.00001" }],
    ["name", { name: "a\0b" }],
  ])("is refused at %s for %j", async (field, fault) => {
    const payload = await setTaxRate({ input: { country: "US", percent: "5", ...fault } });
    expect(payload.userErrors).toMatchObject([{ code: "INVALID", field: ["input", field] }]);
  });
});

describe("a quote", () => {
  it.each([
    ["JPY", 1000n, "1000", "1089"],
    ["KWD", 5000n, "5.000", "5.445"],
    ["VND", 3_000_000_000n, "3000000000", "3267000000"],
  ])("is exact in %s, with 10%% off and 21%% tax", async (currency, price, subtotal, total) => {
    await setTaxRate({ input: { country: "NL", percent: "21" } });
    await createDiscount({ input: { code: currency, percentOff: "10" } });
    const { totals } = await pricing.quote({
      currency,
      lines: [lineAt(money(price, currency))],
      destination: { country: "NL" },
      discountCode: currency,
    });
    expect([totals.subtotal, totals.total].map(formatAmount)).toEqual([subtotal, total]);
  });

  it("holds the fullest cart at the largest price, and refuses what would overflow", async () => {
    await setTaxRate({ input: { country: "AQ", percent: "100" } });
    const quoteAt = (price: bigint) => {
      const line = { ...lineAt(money(price, "USD")), quantity: 9999 };
      const lines = Array.from({ length: 250 }, () => line);
      return pricing.quote({ currency: "USD", lines, destination: { country: "AQ" } });
    };
    expect((await quoteAt(largestPrice)).totals.total.minorUnits).toBe(4_999_500_000_000_000_000n);
    expect(await refusalOf(quoteAt(2n * largestPrice))).toMatchObject([{ field: ["lines"] }]);
  });

  it("refuses to mix currencies", async () => {
    const mixed = pricing.quote({ currency: "USD", lines: [lineAt(money(1n, "EUR"))] });
    expect(await refusalOf(mixed)).toMatchObject([
      { code: "INVALID", field: ["lines", "0", "unitPrice", "currency"] },
    ]);
  });
});

it.each([
  '{ discount(id: "any") { code } }',
  "{ discounts { nodes { code } } }",
  "{ taxRates { nodes { percent } } }",
  'mutation { createDiscount(input: { code: "A", percentOff: 5 }) { __typename } }',
  'mutation { updateDiscount(id: "any", input: { code: "A", percentOff: 5 }) { __typename } }',
  'mutation { deleteDiscount(id: "any") { __typename } }',
  'mutation { setTaxRate(input: { country: "US", percent: 0 }) { __typename } }',
  'mutation { deleteTaxRate(country: "US") { __typename } }',
])("keeps %s for staff", async (query) => {
  const codeFor = async (token) => (await shop.graphql(query, {}, token)).errors[0].extensions.code;
  expect(await codeFor(undefined)).toBe("UNAUTHENTICATED");
  expect(await codeFor(await shop.tokenFor("customer", "ana"))).toBe("FORBIDDEN");
});
