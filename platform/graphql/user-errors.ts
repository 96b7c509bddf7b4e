import {
  GraphQLError,
  type GraphQLField,
  type GraphQLFieldResolver,
  getNamedType,
  isInputObjectType,
  isObjectType,
} from "graphql";
import { type Violation, violationsOf } from "../rpc/refusal.js";

type Field = GraphQLField<unknown, unknown>;
type Resolve = GraphQLFieldResolver<unknown, unknown>;

/**
 * The one place where a service's refusal becomes what a client sees: `userErrors` on a field whose
 * type has them, and BAD_USER_INPUT on any other. Resolvers only deal with success.
 */
export function withUserErrors(field: Field, resolve: Resolve): Resolve {
  const type = getNamedType(field.type);
  const isPayload = isObjectType(type) && "userErrors" in type.getFields();

  function succeed(result: unknown): unknown {
    return isPayload ? Object.assign({ userErrors: [] }, result) : result;
  }

  function refuse(error: unknown): unknown {
    const userErrors = violationsOf(error).map((violation) => toUserError(violation, field));
    if (userErrors.length === 0) {
      throw error;
    }
    if (isPayload) {
      return { userErrors };
    }
    throw new GraphQLError(userErrors.map(describe).join(" "), {
      extensions: { code: "BAD_USER_INPUT", userErrors },
    });
  }

  // A field such as a variant's price is resolved thousands of times, and must not cost a promise.
  return (parent, args, context, info) => {
    try {
      const result = resolve(parent, args, context, info);
      return result instanceof Promise ? result.then(succeed, refuse) : succeed(result);
    } catch (error) {
      return refuse(error);
    }
  };
}

function toUserError(violation: Violation, field: Field) {
  return { ...violation, field: argumentPath(violation.field, field) };
}

/**
 * A request names its fields as GraphQL does, except for `input`. That is either spread over the
 * request, or sent whole in one field under the entity's name. A loader sends `id` among `ids`.
 */
function argumentPath(path: string[], { args }: Field): string[] | undefined {
  const [first, ...rest] = path;
  if (first === undefined) {
    return undefined;
  }
  const batched = args.find(({ name }) => `${name}s` === first);
  if (batched && !args.some(({ name }) => name === first)) {
    return [batched.name];
  }
  const inputType = getNamedType(args.find(({ name }) => name === "input")?.type);
  if (args.some(({ name }) => name === first) || !isInputObjectType(inputType)) {
    return path;
  }
  return first in inputType.getFields() ? ["input", ...path] : ["input", ...rest];
}

function describe({ field, message }: { field?: string[]; message: string }): string {
  return field ? `${field.join(".")}: ${message}` : message;
}
