import { readFileSync } from "node:fs";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { execute, getOperationAST, parse, validate } from "graphql";
import pino from "pino";
import { beforeAll, describe, expect, it } from "vitest";
import { chanceOf, makeUpResolvers } from "#test/made-up-resolvers";
import { randomOperation } from "#test/random-operations";
import { type Apollo, startApollo } from "../apollo-gateway.js";
import { readDomainSchema } from "../compose.js";
import { outageResult } from "../outage-result.js";
import { subgraphsIn } from "../supergraph.js";
import { type RunPlan, withCompiledPlans } from "./plan-runner.js";

const log = pino({ level: "silent" });
const call = { requestId: "one" };
const supergraphSdl = readFileSync(new URL("../supergraph.graphql", import.meta.url), "utf8");
const subgraphs = new Map();
let apollo: Apollo;
let run: RunPlan;
let runsOnApollo = 0;

beforeAll(async () => {
  for (const { name, url } of subgraphsIn(supergraphSdl)) {
    const { typeDefs } = readDomainSchema(name, url);
    subgraphs.set(name, makeUpResolvers(buildSubgraphSchema({ typeDefs })));
  }
  apollo = await startApollo(supergraphSdl, log);
  const counted = (operation, context) => {
    runsOnApollo += 1;
    return apollo.run(operation, context);
  };
  run = withCompiledPlans(counted, { schema: apollo.schema, log });
});

/** Subgraphs of which some are down, some fail fields, and some break their own schema. */
function createWorld({ seed, faults = 0, outages = 0, lies = 0 }) {
  const fetches = [];
  async function fetch(name, request) {
    fetches.push(
      JSON.stringify([name, request.query, request.operationName, sorted(request.variables)]),
    );
    if (chanceOf(`${seed} ${name}`) < outages) {
      return outageResult(name, request);
    }
    const result = await execute({
      schema: subgraphs.get(name),
      document: parse(request.query),
      variableValues: request.variables,
      contextValue: { seed, faults, waits: 0 },
    });
    const text = JSON.stringify(result);
    return JSON.parse(text, (key, value) => {
      const isLeaf = typeof value !== "object" && !/^(\d+|message|code|line|column)$/.test(key);
      const chance = chanceOf(`${seed} ${key} ${isLeaf && value}`);
      return isLeaf && chance < lies
        ? [null, "Other", 0.5, true][Math.floor(chance * 1e6) % 4]
        : value;
    });
  }
  return { fetch, fetches };
}

const sorted = (variables) =>
  Object.entries(variables).sort(([one], [other]) => one.localeCompare(other));

function operationOf({ query, variables }) {
  const document = parse(query);
  expect(validate(apollo.schema, document), query).toEqual([]);
  const definition = getOperationAST(document);
  return { query, variables, document, definition, kind: definition.operation };
}

async function outcomeOf(runner, operation, world) {
  const { fetch, fetches } = createWorld(world);
  const { errors, ...rest } = JSON.parse(JSON.stringify(await runner(operation, { call, fetch })));
  // Fetches that run side by side report in the order that they finish.
  const order = ({ path, message }) => `${path} ${message}`;
  errors?.sort((one, other) => order(one).localeCompare(order(other)));
  return { ...rest, errors, fetches: fetches.sort() };
}

async function compare(operation, world) {
  const expected = await outcomeOf(apollo.run, operation, world);
  const before = runsOnApollo;
  const actual = await outcomeOf(run, operation, world);
  expect(actual, `${JSON.stringify(world)} ${operation.query}`).toEqual(expected);
  return { ...expected, wasCompiled: runsOnApollo === before };
}

describe("a compiled plan, against Apollo's executor", () => {
  it("makes the same fetches, and gives the same data and errors, for generated operations", async () => {
    const seen = {
      runs: 0,
      compiled: 0,
      compiledWithErrors: 0,
      ofThreeFetches: 0,
      shapedByApollo: 0,
    };
    for (let seed = 0; seed < 100; seed++) {
      const request = randomOperation(apollo.schema, {
        seed,
        kind: seed % 3 === 0 ? "mutation" : "query",
      });
      const operation = operationOf(request);
      for (const yes of [true, false]) {
        const settled = { ...operation, variables: { ...request.variables, yes } };
        await compare(settled, { seed });
        for (const trouble of [{}, { faults: 0.06 }, { outages: 0.3 }, { lies: 0.05 }]) {
          const { wasCompiled, errors, fetches } = await compare(settled, { seed, ...trouble });
          seen.runs += 1;
          seen.compiled += Number(wasCompiled);
          seen.compiledWithErrors += Number(wasCompiled && errors !== undefined);
          seen.ofThreeFetches += Number(wasCompiled && fetches.length >= 3);
          seen.shapedByApollo += Number(!wasCompiled);
        }
      }
    }
    expect(seen.compiled / seen.runs).toBeGreaterThan(0.8);
    expect(seen.compiledWithErrors).toBeGreaterThan(100);
    expect(seen.ofThreeFetches).toBeGreaterThan(100);
    expect(seen.shapedByApollo).toBeGreaterThan(20);
  });

  it.each([
    ["introspection", "{ __schema { queryType { name } } products { nodes { id } } }"],
    ["an alias that objects have", "{ __proto__: products { nodes { constructor: title } } }"],
    ["a variable of the wrong type", "query ($id: ID!) { variant(id: $id) { id } }", { id: {} }],
    [
      "a null condition",
      "query ($on: Boolean = true) { products @skip(if: $on) { totalCount } }",
      { on: null },
    ],
  ])("leaves %s to Apollo", async (_name, query, variables) => {
    const operation = operationOf({ query, variables });
    await compare(operation, { seed: 1 });
    expect((await compare(operation, { seed: 2 })).wasCompiled).toBe(false);
  });
});
