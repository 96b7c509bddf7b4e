import { GraphQLError } from "graphql";
import { z } from "zod";

const userError = z.object({
  code: z.string(),
  field: z.array(z.string()).nullish(),
  message: z.string(),
});

type UserError = z.output<typeof userError>;

/** The gateway's name for an argument, and this schema's. */
type Renames = Record<string, string>;

const usualRenames: Renames = { idempotencyKey: "clientKey", shippingAddress: "address" };

/** A gateway's payload as this schema gives it: with its key, and paths to the app's arguments. */
export function toPayload<Payload extends { userErrors: UserError[] }>(
  payload: Payload | null,
  { clientKey }: { clientKey: string },
  renames?: Renames,
) {
  return (
    payload && { ...payload, clientKey, userErrors: withOwnPaths(payload.userErrors, renames) }
  );
}

export function withOwnPaths(errors: UserError[], renames: Renames = {}): UserError[] {
  const names = { ...usualRenames, ...renames };
  return errors.map((error) => ({ ...error, field: ownPath(error.field ?? [], names) }));
}

/** A query has no payload, so its UserErrors come within an error. */
export function rethrowWithOwnPaths(error: unknown): never {
  const given = error instanceof GraphQLError ? error.extensions.userErrors : undefined;
  const errors = z.array(userError).safeParse(given).data;
  throw errors ? badInput(withOwnPaths(errors)) : error;
}

export function badInput(userErrors: UserError[]): GraphQLError {
  const sentences = userErrors.map(({ field, message }) =>
    field ? `${field.join(".")}: ${message}` : message,
  );
  const extensions = { code: "BAD_USER_INPUT", userErrors };
  return new GraphQLError(sentences.join(" "), { extensions });
}

function ownPath([first, ...rest]: string[], names: Renames): string[] | undefined {
  if (first === undefined) {
    return undefined;
  }
  const name = names[first] ?? first;
  // The gateway gathers in `input` the arguments that this schema has side by side.
  return name === "input" ? ownPath(rest, names) : [name, ...rest];
}
