import { readFileSync } from "node:fs";
import { buildSchema, getIntrospectionQuery } from "graphql";
import { describe, expect, it } from "vitest";
import { compileCost } from "./cost.js";
import { readLimits } from "./limits.js";
import { createOperationReader } from "./operations.js";

const schema = buildSchema(`
  type Query { items(first: Int = 24): Page, best(first: Int): [Item], item: Item }
  type Page { nodes: [Item], pageInfo: String }
  type Item { id: ID, next: Item, parts: [Item], items(first: Int = 24): Page }
`);
const limits = readLimits({});
const read = createOperationReader({ schema, limits });
const limitOf = (query: string) => read({ query }).errors?.[0].extensions.limit;

function costOf(query: string, variables = {}, on = schema) {
  const { document, definition, errors } = createOperationReader({ schema: on, limits })({ query });
  expect(errors).toBeUndefined();
  return compileCost(on, document, definition)(variables);
}

describe("cost", () => {
  const paged = "query ($n: Int = 7) { items(first: $n) { nodes { id } } }";

  it.each([
    ["{ item { id } }", {}, 2],
    ["{ item { parts { id } } }", {}, 7],
    ["{ items { nodes { id } } }", {}, 49],
    ["{ best(first: 3) { id } }", {}, 4],
    ["{ items(first: 10) { nodes { items(first: 10) { nodes { id } } } } }", {}, 221],
    ["{ items(first: -9) { nodes { id } } }", {}, 3],
    ["{ best(first: 3) { ...A ... on Item { next { id } } } } fragment A on Item { id }", {}, 10],
    [paged, { n: 100 }, 201],
    [paged, {}, 15],
    [paged, { n: null }, 49],
  ])("of %s with %j is %i", (query, variables, cost) => {
    expect(costOf(query, variables)).toBe(cost);
  });

  it("is judged anew for each request, though the document is read once", () => {
    const { document } = read({ query: paged });
    const refused = read({ query: paged, variables: { n: 300_000 } });
    expect(refused.errors[0].extensions.limit).toBe("STOA_MAX_COST");
    expect(read({ query: paged }).document).toBe(document);
  });
});

describe("shape", () => {
  const nested = (depth: number) =>
    `{ item ${"{ next ".repeat(depth - 2)}{ id ${"}".repeat(depth)}`;
  const chain = (count: number, body: (next: string) => string) => {
    const links = Array.from(
      { length: count },
      (_item, index) => `fragment F${index} on Item { ${body(`...F${index + 1}`)} }`,
    );
    return `{ item { ...F0 } } ${links.join(" ")} fragment F${count} on Item { id }`;
  };

  it("allows a depth of 20, and no more", () => {
    expect(read({ query: nested(20) }).kind).toBe("query");
    expect(limitOf(nested(21))).toBe("STOA_MAX_DEPTH");
  });

  it.each([
    ["depth through fragments", chain(20, (next) => `next { ${next} }`), "STOA_MAX_DEPTH"],
    ["fragments that double 60 times", chain(60, (next) => `${next} ${next}`), "STOA_MAX_TOKENS"],
    ["aliases through fragments", chain(7, (next) => `a: id ${next} ${next}`), "STOA_MAX_ALIASES"],
    [
      "repeats in inline fragments",
      `{ item { ${"... { id } ".repeat(102)} } }`,
      "STOA_MAX_ALIASES",
    ],
    ["100,000 open braces", "{ a ".repeat(100_000), /STOA_MAX_(DEPTH|TOKENS)/],
  ])("refuses %s", (_name, query, limit) => {
    expect(limitOf(query)).toMatch(limit);
  });

  it("leaves a cycle of fragments for validation to report", () => {
    const { errors } = read({ query: "{ item { ...A } } fragment A on Item { next { ...A } }" });
    expect(errors[0].message).toContain("within itself");
  });
});

describe("the default cost limit", () => {
  const gateway = buildSchema(`
    ${readFileSync("gateway/schema.graphql", "utf8")}
    extend type Product { related(first: Int! = 4): [Product!] }
  `);
  const money = "{ amount currency }";
  const variant = `id sku title options { name value } price ${money} stock { inStock available }`;
  const card = `id handle title images { url alt } priceRange { min ${money} }`;
  const product = `${card} related { ${card} }`;

  it.each([
    ["introspection", getIntrospectionQuery()],
    ["250 products", `{ products(first: 250) { nodes { ${product} variants { ${variant} } } } }`],
    [
      "250 orders",
      `{ orders(first: 250) { nodes {
        id number status totals { total ${money} tax ${money} } customer { name email }
        payment { status amount ${money} } shipments { status lines { lineId quantity } }
        lines { title quantity total ${money} variant { ${variant} product { ${product} } } }
      } } }`,
    ],
  ])("is at least twice the cost of %s", (_name, query) => {
    expect(costOf(query, {}, gateway)).toBeLessThan(limits.STOA_MAX_COST / 2);
  });
});
