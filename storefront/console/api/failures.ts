import { CombinedGraphQLErrors } from "@apollo/client";

export function hasCode(error: unknown, code: string): boolean {
  return (
    CombinedGraphQLErrors.is(error) &&
    error.errors.some(({ extensions }) => extensions?.code === code)
  );
}

/** True when part of the shop, or the way to it, is down: trying later may work. */
export function isOutage(error: unknown): boolean {
  return !CombinedGraphQLErrors.is(error) || hasCode(error, "UNAVAILABLE");
}

export function messageOf(error: unknown): string {
  return (CombinedGraphQLErrors.is(error) && error.errors[0]?.message) || "Something went wrong.";
}
