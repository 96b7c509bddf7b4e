import {
  ApolloClient,
  ApolloLink,
  HttpLink,
  InMemoryCache,
  type OperationVariables,
  type TypedDocumentNode,
} from "@apollo/client";
import { ErrorLink } from "@apollo/client/link/error";
import { RemoveTypenameFromVariablesLink } from "@apollo/client/link/remove-typename";
import { hasCode } from "./failures.js";
import { checkSession } from "./session.js";

export interface Outcome {
  userErrors: { field?: string[] | null; message: string }[];
}

// A refusal may mean that the session has ended, or that its roles have changed.
const followSession = new ErrorLink(({ error }) => {
  if (hasCode(error, "UNAUTHENTICATED") || hasCode(error, "FORBIDDEN")) {
    void checkSession();
  }
});

/** Staff act on what they see, and others change it all day, so no answer is kept or shared. */
export const client = new ApolloClient({
  link: ApolloLink.from([
    followSession,
    new RemoveTypenameFromVariablesLink(),
    new HttpLink({ uri: "/console/graphql" }),
  ]),
  cache: new InMemoryCache(),
  queryDeduplication: false,
  devtools: { enabled: false },
});

/** Renames the paths of UserErrors, for a form whose controls are not laid out as its input is. */
export function withPaths(outcome: Outcome, rename: (path: string) => string): Outcome {
  return {
    userErrors: outcome.userErrors.map(({ field, message }) => ({
      field: rename((field ?? []).join(".")).split("."),
      message,
    })),
  };
}

/** Sends a mutation whose payload is aliased `result`. If it works, the page is read again. */
export async function mutate<Result extends Outcome, Variables extends OperationVariables>(
  mutation: TypedDocumentNode<{ result: Result | null }, Variables>,
  variables: Variables,
): Promise<Result> {
  const { data } = await client.mutate({ mutation, variables, fetchPolicy: "no-cache" });
  if (!data?.result) {
    throw new Error("Expected a mutation's payload, but got none.");
  }
  if (data.result.userErrors.length === 0) {
    // A page that cannot be read again says so itself.
    await client.refetchQueries({ include: "active" }).catch(() => undefined);
  }
  return data.result;
}
