import {
  type DocumentNode,
  GraphQLError,
  type GraphQLFormattedError,
  type GraphQLSchema,
  parse,
  type ValidationRule,
  validate,
} from "graphql";
import { LRUCache } from "lru-cache";
import { graphError } from "./errors.js";
import { type Limits, limitError } from "./limits.js";
import { measureShape } from "./shape.js";

export type Reading = { document: DocumentNode } | { errors: GraphQLFormattedError[] };

/** Parses and validates documents, once for each text. Without limits, the sender is trusted. */
export function createDocumentReader(
  schema: GraphQLSchema,
  { limits, rules }: { limits?: Limits; rules?: readonly ValidationRule[] } = {},
): (query: string) => Reading {
  const valid = new LRUCache<string, Reading>({
    maxSize: 2_000_000,
    sizeCalculation: (_reading, query) => query.length,
  });

  function read(query: string): Reading {
    const document = parse(query, { maxTokens: limits?.STOA_MAX_TOKENS });
    const excess = limits && excessOf(document, limits);
    if (excess) {
      return { errors: [excess] };
    }
    const errors = validate(schema, document, rules);
    if (errors.length > 0) {
      return { errors: errors.map((error) => coded(error, "GRAPHQL_VALIDATION_FAILED")) };
    }
    valid.set(query, { document });
    return { document };
  }

  return (query) => {
    try {
      return valid.get(query) ?? read(query);
    } catch (error) {
      return { errors: [unreadable(error, limits)] };
    }
  };
}

/** For a server that passes documents on, and leaves their validation to the next. */
export function parseDocument(query: string, limits: Limits): Reading {
  try {
    return { document: parse(query, { maxTokens: limits.STOA_MAX_TOKENS }) };
  } catch (error) {
    return { errors: [unreadable(error, limits)] };
  }
}

function excessOf(document: DocumentNode, limits: Limits): GraphQLFormattedError | undefined {
  const { depth, aliases, selections } = measureShape(document);
  if (depth > limits.STOA_MAX_DEPTH) {
    return limitError(limits, "STOA_MAX_DEPTH", `The operation's depth is ${depth},`);
  }
  if (aliases > limits.STOA_MAX_ALIASES) {
    const problem = `The operation has ${aliases} aliases or repeated fields,`;
    return limitError(limits, "STOA_MAX_ALIASES", problem);
  }
  if (selections > limits.STOA_MAX_TOKENS) {
    const problem = "With its fragments written out, the operation's tokens are";
    return limitError(limits, "STOA_MAX_TOKENS", problem);
  }
  return undefined;
}

function unreadable(error: unknown, limits: Limits | undefined): GraphQLFormattedError {
  if (error instanceof RangeError) {
    return limits
      ? limitError(limits, "STOA_MAX_DEPTH", "The document's depth is")
      : graphError("GRAPHQL_PARSE_FAILED", "This nests too deeply.");
  }
  if (!(error instanceof GraphQLError)) {
    throw error;
  }
  // The parser has no other way to tell its token limit from a syntax error.
  return limits && error.message.endsWith("tokens. Parsing aborted.")
    ? limitError(limits, "STOA_MAX_TOKENS", "The document's tokens are")
    : coded(error, "GRAPHQL_PARSE_FAILED");
}

function coded(error: GraphQLError, code: string): GraphQLFormattedError {
  return { ...error.toJSON(), extensions: { code } };
}
