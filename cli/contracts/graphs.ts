import {
  buildSchema,
  DangerousChangeType,
  findBreakingChanges,
  findDangerousChanges,
  type GraphQLSchema,
  isInputObjectType,
  Kind,
  lexicographicSortSchema,
  parse,
  print,
  printSchema,
  Source,
  visit,
} from "graphql";
import { buildManifest } from "../../bff-mobile/persisted/manifest.js";
import { compose, type SubgraphSchema } from "../../gateway/compose.js";
import { components } from "../components.js";
import { type Contract, listContract } from "./contract.js";
import { readDomainSchemas } from "./domain-schemas.js";
import { readSource } from "./sources.js";

export const bffs = components.map(({ name }) => name).filter((name) => name.startsWith("bff-"));

export const schemas: Contract[] = ["gateway", ...bffs].map((name) => ({
  file: `${name}.graphql`,
  subject: `the types of ${name}`,
  describe: () => printBare(schemaOf(name)),
  breaks: (released, current) => schemaBreaks(buildSchema(released), buildSchema(current)),
}));

export const entityKeys = listContract({
  file: "entity-keys.txt",
  subject: "the entity keys",
  legend: "A subgraph, a type that it resolves, and the key that it takes.",
  facts: () => readDomainSchemas().flatMap(keysOf),
});

export const persistedOperations = listContract({
  file: "persisted-operations.txt",
  subject: "the persisted operations",
  legend:
    "Installed apps send these ids. An id is its text's hash, so add an operation to change one.",
  facts: async () => (await buildManifest()).operations.map(({ name, id }) => `${name} ${id}`),
});

function schemaOf(name: string): GraphQLSchema {
  const file = `${name}/schema.graphql`;
  return name === "gateway"
    ? compose(readDomainSchemas()).schema
    : buildSchema(new Source(readSource(file), file));
}

/** Sorted and without descriptions, so that only a change to the contract changes the text. */
function printBare(schema: GraphQLSchema): string {
  const bare = visit(parse(printSchema(lexicographicSortSchema(schema))), {
    leave: (node) => ("description" in node ? { ...node, description: undefined } : undefined),
  });
  return `${print(bare)}\n`;
}

/** A new default breaks a client too: the same request would then mean something else. */
function schemaBreaks(released: GraphQLSchema, current: GraphQLSchema): string[] {
  const argumentDefaults = findDangerousChanges(released, current).filter(
    ({ type }) => type === DangerousChangeType.ARG_DEFAULT_VALUE_CHANGE,
  );
  const currentDefaults = inputDefaultsOf(current);
  const inputDefaults = [...inputDefaultsOf(released)]
    .filter(([field, value]) => currentDefaults.get(field) !== value)
    .map(([field, value]) => `${field} no longer has the default ${value}.`);
  const changes = [...findBreakingChanges(released, current), ...argumentDefaults];
  return [...changes.map(({ description }) => description), ...inputDefaults];
}

function inputDefaultsOf(schema: GraphQLSchema): Map<string, string> {
  const defaults = new Map<string, string>();
  for (const type of Object.values(schema.getTypeMap()).filter(isInputObjectType)) {
    for (const { name, astNode } of Object.values(type.getFields())) {
      if (astNode?.defaultValue) {
        defaults.set(`${type.name}.${name}`, print(astNode.defaultValue));
      }
    }
  }
  return defaults;
}

function keysOf({ name, typeDefs }: SubgraphSchema): string[] {
  return typeDefs.definitions.flatMap((type) => {
    if (type.kind !== Kind.OBJECT_TYPE_DEFINITION && type.kind !== Kind.OBJECT_TYPE_EXTENSION) {
      return [];
    }
    return (type.directives ?? [])
      .map((directive) => print(directive))
      .filter((text) => text.startsWith("@key(") && !text.includes("resolvable: false"))
      .map((key) => `${name} ${type.name.value} ${key}`);
  });
}
