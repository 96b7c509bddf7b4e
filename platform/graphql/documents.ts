import {
  type DocumentNode,
  GraphQLError,
  type GraphQLFormattedError,
  type GraphQLSchema,
  parse,
  validate,
} from "graphql";
import { LRUCache } from "lru-cache";
import { graphError } from "./errors.js";

export type Reading = { document: DocumentNode } | { errors: GraphQLFormattedError[] };

/** Parses and validates operations against a schema, once for each text. */
export function createDocumentReader(schema: GraphQLSchema): (query: string) => Reading {
  const valid = new LRUCache<string, DocumentNode>({
    maxSize: 2_000_000,
    sizeCalculation: (_document, query) => query.length,
  });
  return (query) => {
    const known = valid.get(query);
    if (known) {
      return { document: known };
    }
    const reading = parseDocument(query);
    if ("errors" in reading) {
      return reading;
    }
    const errors = validate(schema, reading.document);
    if (errors.length > 0) {
      return { errors: errors.map((error) => coded(error, "GRAPHQL_VALIDATION_FAILED")) };
    }
    valid.set(query, reading.document);
    return reading;
  };
}

export function parseDocument(query: string): Reading {
  try {
    return { document: parse(query) };
  } catch (error) {
    const code = "GRAPHQL_PARSE_FAILED";
    const isSyntax = error instanceof GraphQLError;
    return { errors: [isSyntax ? coded(error, code) : graphError(code, "This nests too deeply.")] };
  }
}

function coded(error: GraphQLError, code: string): GraphQLFormattedError {
  return { ...error.toJSON(), extensions: { code } };
}
