import { GraphQLError } from "graphql";

export function hasCode(error: unknown, code: string): error is GraphQLError {
  return error instanceof GraphQLError && error.extensions.code === code;
}

export function failure(code: string, message: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code } });
}
