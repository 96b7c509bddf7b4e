import { NoSchemaIntrospectionCustomRule, specifiedRules } from "graphql";
import { type ClientRequest, toGraphRequest } from "../graphql/client-request.js";
import { formatError } from "../graphql/errors.js";
import type { GraphRequest, GraphResult } from "../graphql/graph.js";
import type { Limits } from "../graphql/limits.js";
import { createOperationReader, type Operation } from "../graphql/operations.js";
import { createSchemaSource } from "../graphql/schema-source.js";
import { markedIfStale } from "../resilience/staleness.js";
import type { Call } from "../rpc/call.js";
import type { Log } from "../telemetry/log.js";
import { createGraphObserver } from "../telemetry/observe-graphql.js";
import type { BaseContext, Caller, FrontDoorOptions } from "./options.js";

type Refused = Required<Pick<GraphResult, "errors">>;

/** The steps that an operation takes, whatever carried it here. */
export interface Pipeline<Context> {
  /** Rejects if the `resolveRequest` hook does. */
  admit(request: ClientRequest, caller: Caller): Promise<Operation | Refused>;
  read(request: GraphRequest): Operation | Refused;
  /** Never rejects. */
  execute(operation: Operation, context: Context): Promise<GraphResult>;
  /** Runs any kind of operation, and never throws. A result without `data` is the last. */
  stream(operation: Operation, context: Context): AsyncIterable<GraphResult>;
  failure(error: unknown, call: Call): Refused;
}

export function createPipeline<Context extends BaseContext>(
  { host, name, source: given, resolveRequest }: FrontDoorOptions<Context>,
  parts: { limits: Limits; showsSchema: boolean; log: Log },
): Pipeline<Context> {
  const { limits, showsSchema, log } = parts;
  const source = "execute" in given ? given : createSchemaSource<Context>(given.schema, log);
  const { schema } = source;
  const rules = showsSchema ? specifiedRules : [...specifiedRules, NoSchemaIntrospectionCustomRule];
  const observer = createGraphObserver(host, name);
  const readOperation = createOperationReader({ schema, limits, rules });

  function shown<Result extends GraphResult>(result: Result): Result {
    return showsSchema || !result.errors ? result : withoutSuggestions(result);
  }

  function read(request: GraphRequest): Operation | Refused {
    const operation = readOperation(request);
    return "errors" in operation ? shown(operation) : operation;
  }

  function failure(error: unknown, call: Call): Refused {
    return { errors: [formatError(error, { call, log })] };
  }

  function execute(operation: Operation, context: Context): Promise<GraphResult> {
    return observer.execute(operation, context.call, () => resultOf(operation, context));
  }

  async function resultOf(operation: Operation, context: Context): Promise<GraphResult> {
    try {
      return markedIfStale(shown(await source.execute(operation, context)), context.call);
    } catch (error) {
      return failure(error, context.call);
    }
  }

  return {
    read,
    execute,
    failure,
    async admit(request, caller) {
      return read((await resolveRequest?.(request, caller)) ?? toGraphRequest(request));
    },
    async *stream(operation, context) {
      if (operation.kind !== "subscription") {
        yield execute(operation, context);
        return;
      }
      try {
        for await (const result of observer.subscription(source.subscribe(operation, context))) {
          yield shown(result);
        }
      } catch (error) {
        yield failure(error, context.call);
      }
    },
  };
}

/** Validation and the coercion of variables both offer names from the schema. */
function withoutSuggestions<Result extends GraphResult>(result: Result): Result {
  const errors = result.errors?.map((error) => {
    const start = error.path ? -1 : error.message.lastIndexOf(" Did you mean ");
    return start < 0 ? error : { ...error, message: error.message.slice(0, start) };
  });
  return { ...result, errors };
}
