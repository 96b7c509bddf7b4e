import type { ApolloGraphQLObjectTypeExtensions } from "@apollo/subgraph/dist/schemaExtensions.js";
import {
  GraphQLError,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  getOperationAST,
  isNonNullType,
  isUnionType,
  Kind,
  parse,
} from "graphql";

type Reference = Record<string, unknown>;
type Resolve = (reference: Reference, context: unknown, info: GraphQLResolveInfo) => unknown;

/**
 * Replaces Apollo's resolver of `_entities`, which spends several promises and a redefined property
 * on each entity, even on one that is its own key and needs no loading.
 */
export function resolveEntities(schema: GraphQLSchema): void {
  const field = schema.getQueryType()?.getFields()._entities;
  const union = schema.getType("_Entity");
  if (!field || !isUnionType(union)) {
    return;
  }
  const types = union.getTypes();
  const resolvers = new Map<unknown, Resolve>(types.map((type) => [type.name, resolverOf(type)]));
  const unknownType = () => invalid(`one of these as its __typename: ${types.join(", ")}`);
  field.resolve = (_root, args: { representations: Reference[] }, context, info) =>
    args.representations.map((reference) =>
      (resolvers.get(reference.__typename) ?? unknownType)(reference, context, info),
    );
}

function resolverOf(type: GraphQLObjectType): Resolve {
  const { apollo }: ApolloGraphQLObjectTypeExtensions = type.extensions;
  const load = apollo?.subgraph?.resolveReference;
  const keys = keysOf(type);
  const keyText = keys.map((names) => names.join(" ")).join(", or ");
  return (reference, context, info) => {
    if (!keys.some((names) => names.every((name) => isPresent(reference[name])))) {
      return invalid(`the key of ${type.name}: ${keyText}`);
    }
    if (!load) {
      return reference;
    }
    return Promise.resolve(load(reference, context, info)).then(
      (entity) => entity && { __typename: type.name, ...entity },
    );
  };
}

/** For each `@key`, the fields of it that cannot be null. */
function keysOf(type: GraphQLObjectType): string[][] {
  return [type.astNode, ...type.extensionASTNodes]
    .flatMap((node) => node?.directives ?? [])
    .filter(({ name }) => name.value === "key")
    .flatMap((key) => key.arguments ?? [])
    .flatMap(({ value }) => (value.kind === Kind.STRING ? [fieldsIn(value.value)] : []))
    .map((names) => names.filter((name) => isNonNullType(type.getFields()[name]?.type)));
}

function fieldsIn(fieldSet: string): string[] {
  const selections = getOperationAST(parse(`{ ${fieldSet} }`))?.selectionSet.selections ?? [];
  return selections.flatMap((each) => (each.kind === Kind.FIELD ? each.name.value : []));
}

function isPresent(value: unknown): boolean {
  return value !== undefined && value !== null;
}

/** Returned rather than thrown, so that it fails one entity and not the list. */
function invalid(needed: string): GraphQLError {
  const extensions = { code: "BAD_USER_INPUT" };
  return new GraphQLError(`Give each representation ${needed}.`, { extensions });
}
