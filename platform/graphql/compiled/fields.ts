import {
  defaultFieldResolver,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  getArgumentValues,
  getNullableType,
  isNonNullType,
  SchemaMetaFieldDef,
  TypeMetaFieldDef,
} from "graphql";
import { type Complete, fail, type Holder, type Place, type Run, settling } from "./run.js";
import type { FieldNodes, Selections } from "./selections.js";

/** Resolves one field of `source` into `object`, which stands at `parent`. */
export type FillField = (
  source: Holder,
  object: Holder,
  parent: Place | undefined,
  run: Run,
) => void;

/** One field as an operation selects it. */
export interface Selected {
  selections: Selections;
  parentType: GraphQLObjectType;
  field: GraphQLField<unknown, unknown>;
  key: string;
  nodes: FieldNodes;
}

export function findField(type: GraphQLObjectType, name: string): Selected["field"] {
  const field =
    type.getFields()[name] ??
    [SchemaMetaFieldDef, TypeMetaFieldDef].find((meta) => meta.name === name);
  if (!field) {
    throw new TypeError(`Expected a field of ${type.name}, but got ${name}.`);
  }
  return field;
}

/** `index` is where a run keeps the field's arguments. */
export function compileField(selected: Selected, complete: Complete, index: number): FillField {
  const { parentType, field, key, nodes } = selected;
  const { name, resolve = defaultFieldResolver } = field;
  const settle = settling(complete, nodes);
  const typename = parentType.name;
  const isNullable = !isNonNullType(field.type);
  const [node] = nodes;

  const viaResolver: FillField = (source, holder, prev, run) => {
    const place = { prev, key, typename, holder, isNullable, isNulled: false };
    try {
      run.arguments[index] ??= node ? getArgumentValues(field, node, run.variables) : {};
      const info = infoOf(selected, place, run);
      settle(resolve(source, run.arguments[index], run.context, info), place, run);
    } catch (error) {
      fail(error, { nodes, place, run });
    }
  };
  if (field.resolve || field.args.length > 0) {
    return viaResolver;
  }

  const plainType = plainTypes.get(String(getNullableType(field.type)));
  return (source, holder, prev, run) => {
    const value = source[name];
    if (typeof value === plainType) {
      holder[key] = value;
    } else if (typeof value === "function") {
      viaResolver(source, holder, prev, run);
    } else {
      settle(value, { prev, key, typename, holder, isNullable, isNulled: false }, run);
    }
  };
}

export function infoOf(selected: Selected, path: Place, run: Run): GraphQLResolveInfo {
  const { selections, parentType, field, nodes } = selected;
  return {
    fieldName: field.name,
    fieldNodes: nodes,
    returnType: field.type,
    parentType,
    path,
    schema: selections.schema,
    fragments: selections.fragments,
    rootValue: undefined,
    operation: selections.definition,
    variableValues: run.variables,
  };
}

/** The scalars that serialize a value of this JavaScript type as it is. Most fields are of these. */
const plainTypes = new Map([
  ["String", "string"],
  ["ID", "string"],
  ["Boolean", "boolean"],
]);
