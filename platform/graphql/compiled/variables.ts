import {
  type GraphQLSchema,
  getVariableValues,
  Kind,
  type OperationDefinitionNode,
  print,
} from "graphql";

export type Variables = Record<string, unknown>;

const isText = (value: unknown) => typeof value === "string";

/** For each of the usual types, the values that coercion would leave as they are. */
const plainValues = new Map<string, (value: unknown) => boolean>([
  ["String", isText],
  ["ID", isText],
  ["Boolean", (value) => typeof value === "boolean"],
  ["Int", (value) => typeof value === "number" && (value | 0) === value],
  ["[_Any!]", (value) => Array.isArray(value) && value.every(Boolean)],
]);

/** Gives an operation's variables coerced and with their defaults, or nothing if one is at fault. */
export function compileVariables(
  schema: GraphQLSchema,
  { variableDefinitions = [] }: OperationDefinitionNode,
): (given: Variables) => Variables | undefined {
  const checks = variableDefinitions.map(({ variable, type, defaultValue }) => {
    const name = variable.name.value;
    const isRequired = type.kind === Kind.NON_NULL_TYPE;
    const isPlain = plainValues.get(print(isRequired ? type.type : type));
    return (given: Variables) => {
      const value = given[name];
      if (value === undefined) {
        return !isRequired && !defaultValue && !(name in given);
      }
      return value === null ? !isRequired : isPlain?.(value);
    };
  });
  return (given) =>
    checks.every((isAsGiven) => isAsGiven(given))
      ? given
      : getVariableValues(schema, variableDefinitions, given, { maxErrors: 1 }).coerced;
}
