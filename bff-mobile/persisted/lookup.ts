import { GraphQLError } from "graphql";
import { z } from "zod";
import type { ClientRequest } from "#platform/graphql/client-request";
import type { GraphRequest } from "#platform/graphql/graph";
import type { Manifest } from "./manifest.js";

const apolloExtension = z.object({ sha256Hash: z.string() });

/** Finds a request's text in the manifest. Undefined means that it is to be taken as it came. */
export function createLookup({ operations }: Manifest, { isOnly }: { isOnly: boolean }) {
  const bodies = new Map(operations.map(({ id, body }) => [id, body]));
  const listed = new Set(bodies.values());

  function bodyOf(id: string): string {
    const body = bodies.get(id) ?? bodies.get(id.replace(/^sha256:/, ""));
    if (body) {
      return body;
    }
    // Apollo's clients answer the second of these by sending the text.
    throw isOnly
      ? refusal("PERSISTED_QUERY_NOT_IN_LIST", "No operation in the manifest has this id.")
      : refusal("PERSISTED_QUERY_NOT_FOUND", "PersistedQueryNotFound");
  }

  return (request: ClientRequest): GraphRequest | undefined => {
    const { query, variables, operationName } = request;
    if (query && isOnly && !listed.has(query)) {
      throw refusal("QUERY_NOT_IN_SAFELIST", "Only the operations in the manifest are allowed.");
    }
    const id = query ? undefined : idOf(request);
    return id === undefined ? undefined : { query: bodyOf(id), variables, operationName };
  };
}

function idOf({ documentId, extensions }: ClientRequest): string | undefined {
  if (documentId !== undefined || extensions?.persistedQuery === undefined) {
    return documentId;
  }
  const { data } = apolloExtension.safeParse(extensions.persistedQuery);
  if (!data) {
    throw refusal("BAD_REQUEST", "Send extensions.persistedQuery.sha256Hash as a string.");
  }
  return data.sha256Hash;
}

function refusal(code: string, message: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code } });
}
