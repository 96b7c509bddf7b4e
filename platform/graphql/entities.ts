import type { ApolloGraphQLObjectTypeExtensions } from "@apollo/subgraph/dist/schemaExtensions.js";
import { type GraphQLResolveInfo, type GraphQLSchema, isObjectType } from "graphql";

interface Reference {
  __typename?: unknown;
}

/**
 * Replaces Apollo's resolver of `_entities`, which spends several promises and a redefined property
 * on each entity, even on one that is its own key and needs no loading.
 */
export function resolveEntities(schema: GraphQLSchema): void {
  const field = schema.getQueryType()?.getFields()._entities;
  if (field) {
    field.resolve = (_root, args: { representations: Reference[] }, context, info) =>
      args.representations.map((reference) => resolveEntity(reference, context, info));
  }
}

function resolveEntity(reference: Reference, context: unknown, info: GraphQLResolveInfo): unknown {
  const { __typename } = reference;
  const type = info.schema.getType(String(__typename));
  if (!isObjectType(type)) {
    throw new TypeError(`Expected the __typename of an entity, but got ${__typename}.`);
  }
  const { apollo }: ApolloGraphQLObjectTypeExtensions = type.extensions;
  const resolve = apollo?.subgraph?.resolveReference;
  if (!resolve) {
    return reference;
  }
  return Promise.resolve(resolve(reference, context, info)).then(
    (entity) => entity && { __typename, ...entity },
  );
}
