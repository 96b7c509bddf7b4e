import { GraphQLError } from "graphql";
import { z } from "zod";

const userError = z.object({
  code: z.string(),
  field: z.array(z.string()).nullish(),
  message: z.string(),
});

type UserError = z.output<typeof userError>;

/** This schema has side by side most arguments that the gateway gathers in `input`. */
export function outsideInput<Problem extends UserError>(problem: Problem): Problem {
  const path = problem.field?.[0] === "input" ? problem.field.slice(1) : problem.field;
  return { ...problem, field: path?.length ? path : null };
}

/** A query has no payload, so its UserErrors come within an error. */
export function rethrowWithOwnPaths(error: unknown): never {
  const given = error instanceof GraphQLError ? error.extensions.userErrors : undefined;
  const errors = z.array(userError).safeParse(given).data;
  throw errors ? badInput(errors.map(outsideInput)) : error;
}

export function badInput(userErrors: UserError[]): GraphQLError {
  const sentences = userErrors.map(({ field, message }) =>
    field ? `${field.join(".")}: ${message}` : message,
  );
  const extensions = { code: "BAD_USER_INPUT", userErrors };
  return new GraphQLError(sentences.join(" "), { extensions });
}
