import { type DocumentNode, type GraphQLFormattedError, Kind, visit } from "graphql";
import { graphError } from "#platform/graphql/errors";

/** By name, so that it also covers the fields of a later gateway and of extra subgraphs. */
const credentialField = /(token|secret)$/i;

/** These start or end a session that the cookie would not hear of, or make a secret nobody sees. */
const sessionMutations = new Set([
  "changePassword",
  "createApiKey",
  "exchangeApiKey",
  "refreshSession",
  "register",
  "resetPassword",
  "signIn",
  "signInWithOidc",
  "signOut",
]);

/** Refuses a document that could hand a credential to the page, under any alias or fragment. */
export function credentialRefusal(document: DocumentNode): GraphQLFormattedError | undefined {
  let found: string | undefined;
  visit(document, {
    [Kind.FIELD]({ name: { value } }) {
      if (credentialField.test(value) || sessionMutations.has(value)) {
        found ??= value;
      }
    },
  });
  if (found === undefined) {
    return undefined;
  }
  const message = `${found} deals in credentials, which the console never handles. Ask the gateway.`;
  return graphError("FORBIDDEN", message);
}
