import { readFileSync } from "node:fs";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { type DocumentNode, type GraphQLSchema, isObjectType, parse } from "graphql";
import { formatAmount } from "../money/money.js";
import { resolveEntities } from "./entities.js";
import { dateTimeScalar, decimalScalar } from "./scalars.js";
import { withUserErrors } from "./user-errors.js";

const sharedResolvers = {
  DateTime: dateTimeScalar,
  Decimal: decimalScalar,
  Money: { amount: formatAmount },
};

export function readSubgraphTypes(domainFolder: URL): DocumentNode {
  const files = [
    new URL("shared.graphql", import.meta.url),
    new URL("graph/schema.graphql", domainFolder),
  ];
  return parse(files.map((file) => readFileSync(file, "utf8")).join("\n"), { noLocation: true });
}

/** Resolvers of fields with arguments never see a null argument, and never handle a refusal. */
export function createSubgraphSchema(domainFolder: URL, resolvers: object): GraphQLSchema {
  const schema = buildSubgraphSchema({
    typeDefs: readSubgraphTypes(domainFolder),
    resolvers: { ...sharedResolvers, ...resolvers },
  });
  resolveEntities(schema);
  const ownTypes = Object.keys(resolvers).map((name) => schema.getType(name));
  for (const type of ownTypes.filter(isObjectType)) {
    for (const field of Object.values(type.getFields())) {
      const { resolve } = field;
      const takesInput = field.args.length > 0 || type === schema.getMutationType();
      if (resolve && takesInput && !field.name.startsWith("_")) {
        field.resolve = withUserErrors(field, (parent, args, context, info) =>
          resolve(parent, withoutNulls(args), context, info),
        );
      }
    }
  }
  return schema;
}

/** Protobuf has absent fields but no null ones. */
function withoutNulls(value: unknown): unknown {
  if (Array.isArray(value)) {
    return value.map(withoutNulls);
  }
  if (typeof value !== "object" || value === null) {
    return value;
  }
  const given: Record<string, unknown> = {};
  for (const [key, item] of Object.entries(value)) {
    if (item !== null) {
      given[key] = withoutNulls(item);
    }
  }
  return given;
}
