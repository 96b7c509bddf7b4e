import {
  type DocumentNode,
  type FieldNode,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isCompositeType,
  isListType,
  isUnionType,
  Kind,
  type OperationDefinitionNode,
  SchemaMetaFieldDef,
  type SelectionNode,
  type SelectionSetNode,
  TypeMetaFieldDef,
  valueFromASTUntyped,
} from "graphql";
import { fragmentsOf } from "./shape.js";

type Variables = Record<string, unknown>;
type Field = GraphQLField<unknown, unknown>;

/** A number wherever no variable has a say, so that most requests have nothing to work out. */
type Amount = number | ((variables: Variables) => number);

/** What a list without a page size is taken to hold. */
const assumedListSize = 5;
/** For a page size that neither the request nor the schema gives. */
const assumedPageSize = 24;

/**
 * Estimates how many fields the answer to a valid operation holds. It writes fragments out, so the
 * document must have passed the limits on its shape.
 */
export function compileCost(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
): (variables: Variables) => number {
  const fragments = fragmentsOf(document);

  function ofSet(set: SelectionSetNode | undefined, type: unknown): Amount {
    return set && isCompositeType(type)
      ? sum(set.selections.map((selection) => ofSelection(selection, type)))
      : 0;
  }

  function ofSelection(selection: SelectionNode, parent: GraphQLCompositeType): Amount {
    if (selection.kind === Kind.FIELD) {
      return ofField(selection, parent);
    }
    const fragment =
      selection.kind === Kind.INLINE_FRAGMENT ? selection : fragments.get(selection.name.value);
    const condition = fragment?.typeCondition?.name.value;
    return ofSet(fragment?.selectionSet, condition ? schema.getType(condition) : parent);
  }

  function ofField(node: FieldNode, parent: GraphQLCompositeType): Amount {
    const fields = isUnionType(parent) ? {} : parent.getFields();
    const name = node.name.value;
    const field =
      fields[name] ?? [SchemaMetaFieldDef, TypeMetaFieldDef].find((meta) => meta.name === name);
    if (!field || !node.selectionSet) {
      return 1;
    }
    // The list in a page has been counted already, by the field that gave the page.
    const isUncounted = isListType(getNullableType(field.type)) && !("pageInfo" in fields);
    const count = pageSize(field, node, operation) ?? (isUncounted ? assumedListSize : 1);
    return sum([1, product(count, ofSet(node.selectionSet, getNamedType(field.type)))]);
  }

  const cost = ofSet(operation.selectionSet, schema.getRootType(operation.operation));
  return (variables) => evaluate(cost, variables);
}

function pageSize(
  field: Field,
  node: FieldNode,
  { variableDefinitions }: OperationDefinitionNode,
): Amount | undefined {
  const argument = field.args.find(({ name }) => name === "first");
  if (!argument) {
    return undefined;
  }
  const usual = sizeOr(argument.defaultValue, assumedPageSize);
  const given = node.arguments?.find(({ name }) => name.value === "first")?.value;
  if (given?.kind !== Kind.VARIABLE) {
    return sizeOr(given && valueFromASTUntyped(given), usual);
  }
  const name = given.name.value;
  const preset = variableDefinitions?.find(({ variable }) => variable.name.value === name);
  const whenAbsent = preset?.defaultValue && valueFromASTUntyped(preset.defaultValue);
  return (variables) => sizeOr(variables[name] === undefined ? whenAbsent : variables[name], usual);
}

/** Never below one: a negative size must not pay for the fields beside it. */
function sizeOr(value: unknown, otherwise: number): number {
  return typeof value === "number" ? Math.max(1, Math.ceil(value)) : otherwise;
}

function sum(amounts: Amount[]): Amount {
  const fixed = amounts.filter((amount) => typeof amount === "number");
  const varying = amounts.filter((amount) => typeof amount === "function");
  const base = fixed.reduce((total, amount) => total + amount, 0);
  return varying.length === 0
    ? base
    : (variables) => varying.reduce((total, amount) => total + amount(variables), base);
}

function product(count: Amount, each: Amount): Amount {
  return typeof count === "number" && typeof each === "number"
    ? count * each
    : (variables) => evaluate(count, variables) * evaluate(each, variables);
}

function evaluate(amount: Amount, variables: Variables): number {
  return typeof amount === "number" ? amount : amount(variables);
}
