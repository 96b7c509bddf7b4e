import { CombinedGraphQLErrors, ServerError } from "@apollo/client";

/** What to tell a shopper of a request that failed. */
export function describeFailure(error: unknown): string {
  const [first] = CombinedGraphQLErrors.is(error) ? error.errors : [];
  switch (first?.extensions?.code) {
    case "UNAVAILABLE":
      return "This part of the shop is unavailable just now. Please try again in a moment.";
    case "UNAUTHENTICATED":
      return "You have been signed out. Please sign in again.";
    case "RATE_LIMITED":
    case "BAD_USER_INPUT":
    case "FORBIDDEN":
      return first?.message ?? "";
    default:
      return first
        ? "Something went wrong on our side. Please try again."
        : describeUnreachable(error);
  }
}

function describeUnreachable(error: unknown): string {
  return ServerError.is(error) && error.statusCode === 429
    ? "That was too many requests. Please wait a minute."
    : "The shop could not be reached. Check your connection, and try again.";
}
