import type {
  DocumentNode,
  FieldNode,
  FragmentDefinitionNode,
  GraphQLObjectType,
  GraphQLSchema,
  OperationDefinitionNode,
} from "graphql";
import { collectFields, collectSubfields } from "graphql/execution/collectFields.js";
import { fragmentsOf } from "../shape.js";

export type FieldNodes = readonly FieldNode[];

/** The values of the variables that `@skip` and `@include` read. */
export type Conditions = Record<string, boolean>;

/** What an operation selects, with its fragments written out and its conditions settled. */
export interface Selections {
  schema: GraphQLSchema;
  definition: OperationDefinitionNode;
  fragments: Record<string, FragmentDefinitionNode>;
  conditions: Conditions;
  rootType: GraphQLObjectType;
  /** By response key: the fields within `parent`, or the operation's own without one. */
  fieldsOf(type: GraphQLObjectType, parent?: FieldNodes): Map<string, FieldNodes>;
}

export function readSelections(options: {
  schema: GraphQLSchema;
  document: DocumentNode;
  definition: OperationDefinitionNode;
  conditions: Conditions;
}): Selections {
  const { schema, document, definition, conditions } = options;
  const fragments = Object.fromEntries(fragmentsOf(document));
  const rootType = schema.getRootType(definition.operation);
  if (!rootType) {
    throw new TypeError(`Expected a schema with a ${definition.operation} type, but it has none.`);
  }
  return {
    schema,
    definition,
    fragments,
    conditions,
    rootType,
    fieldsOf: (type, parent) =>
      parent
        ? collectSubfields(schema, fragments, conditions, type, parent)
        : collectFields(schema, fragments, conditions, type, definition.selectionSet),
  };
}
