import type { IncomingMessage } from "node:http";
import { z } from "zod";
import { HttpError, readJson, searchOf } from "../http/messages.js";
import type { GraphRequest } from "./graph.js";

/** A request as a client sent it. One for a persisted operation has no `query`. */
export interface ClientRequest {
  query?: string;
  documentId?: string;
  operationName?: string;
  variables?: Record<string, unknown>;
  extensions?: Record<string, unknown>;
}

const text = z.string({ error: "a string" }).nullish();
const record = z.record(z.string(), z.unknown(), { error: "a JSON object" }).nullish();

const requestShape = z.object(
  { query: text, documentId: text, operationName: text, variables: record, extensions: record },
  { error: "one JSON object" },
);

/** From the query string of a GET, or else from the body. */
export async function readClientRequest(
  request: IncomingMessage,
  largestBytes: number,
): Promise<ClientRequest> {
  return toClientRequest(
    request.method === "GET" ? parametersOf(request) : await bodyOf(request, largestBytes),
  );
}

export function toClientRequest(given: unknown): ClientRequest {
  const { data, error } = requestShape.safeParse(given);
  if (!data) {
    const [issue] = error.issues;
    throw new HttpError(400, `Send ${String(issue?.path[0] ?? "the body")} as ${issue?.message}.`);
  }
  return {
    query: data.query || undefined,
    documentId: data.documentId || undefined,
    operationName: data.operationName || undefined,
    variables: data.variables ?? undefined,
    extensions: data.extensions ?? undefined,
  };
}

/** Throws unless the request has the text of its operation. */
export function toGraphRequest({
  query,
  variables,
  operationName,
  extensions,
}: ClientRequest): GraphRequest {
  if (query) {
    return { query, variables, operationName };
  }
  // Apollo's clients and router know these words, and answer them by sending the text.
  throw extensions?.persistedQuery
    ? new HttpError(200, "PersistedQueryNotSupported", { code: "PERSISTED_QUERY_NOT_SUPPORTED" })
    : new HttpError(400, "Send an operation as query.");
}

async function bodyOf(request: IncomingMessage, maximum: number): Promise<unknown> {
  try {
    return await readJson(request, maximum);
  } catch (error) {
    if (error instanceof HttpError && error.status === 413) {
      const limit = "STOA_MAX_BODY_BYTES";
      const message = `The body is over the limit of ${maximum} bytes (${limit}).`;
      throw new HttpError(413, message, { code: "LIMIT_EXCEEDED", extensions: { limit, maximum } });
    }
    throw error;
  }
}

function parametersOf(request: IncomingMessage): object {
  const parameters = new URLSearchParams(searchOf(request));
  return {
    ...Object.fromEntries(parameters),
    variables: jsonParameter(parameters, "variables"),
    extensions: jsonParameter(parameters, "extensions"),
  };
}

function jsonParameter(parameters: URLSearchParams, name: string): unknown {
  try {
    return JSON.parse(parameters.get(name) || "null");
  } catch {
    throw new HttpError(400, `Send ${name} as a JSON object.`);
  }
}
