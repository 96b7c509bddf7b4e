import { buildSchema, execute, getOperationAST, parse, validate } from "graphql";
import { describe, expect, it } from "vitest";
import { makeUpResolvers } from "#test/made-up-resolvers";
import { randomOperation } from "#test/random-operations";
import { createCompiledCache, mostCompiledSelections } from "./cache.js";
import { createExecutor } from "./executor.js";

const schema = makeUpResolvers(
  buildSchema(`
    type Query { shelf(id: ID!): Shelf, shelves(first: Int = 3): [Shelf!]!, found: [Found], open: Boolean! }
    type Mutation { stack(input: Stacking!): Shelf, clear: Shelf! }
    input Stacking { size: Size!, note: String }
    union Found = Shelf | Book
    enum Size { SMALL, LARGE }
    type Shelf { id: ID!, label: String, size: Size!, books: [Book!], rows: [[Book]!], next: Shelf }
    type Book { isbn: ID!, title(short: Boolean): String!, pages: Int, weight: Float!, tags: [String!]!, home: Shelf! }
  `),
);
const run = createExecutor(schema);

function operationOf({ query, variables }) {
  const document = parse(query);
  expect(validate(schema, document), query).toEqual([]);
  return { document, definition: getOperationAST(document), variables };
}

async function bothWays(operation, context) {
  const { document, variables: variableValues } = operation;
  const compiled = { ...context, resolved: [] };
  // When it gives up on a list, graphql-js leaves the rejections of its items unhandled.
  const usual = { ...context, resolved: [], waits: 0 };
  return {
    actual: await run(operation, compiled),
    expected: await execute({ schema, document, variableValues, contextValue: usual }),
    resolved: [compiled.resolved, usual.resolved],
  };
}

const seeds = Array.from({ length: 200 }, (_, seed) => seed);
const kindOf = (seed) => (seed % 4 === 0 ? "mutation" : "query");

describe("the compiled executor, against graphql-js on generated operations", () => {
  it("gives the same data and errors, in the same order, when nothing waits", async () => {
    let failures = 0;
    for (const seed of seeds) {
      const request = randomOperation(schema, { seed, kind: kindOf(seed) });
      const operation = operationOf(request);
      for (const [faults, yes] of [
        [0, true],
        [0.04, true],
        [0.04, false],
        [0.2, false],
      ]) {
        const variables = { ...request.variables, yes };
        const { actual, expected } = await bothWays(
          { ...operation, variables },
          { seed, faults, waits: 0 },
        );
        expect(JSON.stringify(actual), request.query).toBe(JSON.stringify(expected));
        failures += Number(expected.errors !== undefined);
      }
    }
    expect(failures).toBeGreaterThan(100);
  });

  it("gives the same data when fields wait, and an error for each place made null", async () => {
    for (const seed of seeds) {
      const request = randomOperation(schema, { seed, kind: kindOf(seed) });
      const { actual, expected } = await bothWays(operationOf(request), {
        seed,
        faults: 0.04,
        waits: 0.4,
      });
      expect(JSON.stringify(actual.data), request.query).toBe(JSON.stringify(expected.data));
      // Of two fields that fail under one null, either may be first, and only the first is told.
      expect(nulledBy(actual), request.query).toEqual(nulledBy(expected));
    }
  });
});

function nulledBy({ data, errors = [] }) {
  const places = errors.map(({ path }) => {
    let [value, depth] = [data, 0];
    while (value !== null) {
      value = value[path[depth++]];
    }
    return path.slice(0, depth).join(".");
  });
  return [...new Set(places)].sort();
}

describe("the compiled executor", () => {
  const healthy = { seed: 1, faults: 0, waits: 0.5 };

  it("finishes one mutation before it begins the next", async () => {
    const query =
      "mutation { a: clear { books { title } } b: clear { next { id } } c: clear { id } }";
    const { resolved } = await bothWays(operationOf({ query }), { ...healthy, waits: 1 });
    expect(resolved[0]).toEqual(resolved[1]);
    expect(resolved[0].indexOf("books")).toBeLessThan(resolved[0].indexOf("clear", 1));
  });

  it.each([
    [
      "aliases that objects have as properties",
      "{ __proto__: shelves { __proto__: id constructor: size } }",
    ],
    ["introspection", '{ __schema { types { name } } __type(name: "Book") { fields { name } } }'],
    ["a variable of the wrong type", "query ($id: ID!) { shelf(id: $id) { id } }", { id: [] }],
    ["a missing variable", "query ($id: ID!) { shelf(id: $id) { id } }", {}],
    ["a number for an ID", "query ($id: ID!) { shelf(id: $id) { id } }", { id: 7 }],
    ["an Int that is too large", "query ($n: Int) { shelves(first: $n) { id } }", { n: 2 ** 31 }],
    [
      "a variable that objects have",
      "query ($toString: Int) { shelves(first: $toString) { id } }",
      {},
    ],
    ["a null condition", "query ($on: Boolean = true) { open @include(if: $on) }", { on: null }],
    ["a null argument", "query ($id: ID = 1) { shelf(id: $id) { id } open }", { id: null }],
  ])("answers %s as graphql-js does", async (_name, query, variables) => {
    const { actual, expected } = await bothWays(operationOf({ query, variables }), healthy);
    expect(JSON.stringify(actual)).toBe(JSON.stringify(expected));
  });

  it("keeps a bounded amount, however many operations and conditions come", () => {
    const cache = createCompiledCache(schema);
    const names = Array.from({ length: 12 }, (_, index) => `on${index}`);
    const operation = operationOf({
      query: `query (${names.map((name) => `$${name}: Boolean!`)}) {
        ${names.map((name) => `${name}: open @include(if: $${name})`)}
      }`,
    });
    for (let bits = 0; bits < 2 ** names.length; bits++) {
      const variables = Object.fromEntries(
        names.map((name, index) => [name, Boolean((bits >> index) & 1)]),
      );
      const slot = cache.slotOf({ ...operation, variables });
      expect(slot.compiled).toBeUndefined();
      slot.fill(() => ({}));
    }
    expect(cache.selectionsKept()).toBeGreaterThan(mostCompiledSelections / 2);
    expect(cache.selectionsKept()).toBeLessThanOrEqual(mostCompiledSelections);
  });
});
