import { getOperationAST } from "graphql";
import type { BaseContext } from "#platform/front-door/options";
import type { Pipeline } from "#platform/front-door/pipeline";
import { parseDocument } from "#platform/graphql/documents";
import { formatError, graphError } from "#platform/graphql/errors";
import type { Graph, GraphRequest, GraphResult } from "#platform/graphql/graph";
import type { Limits } from "#platform/graphql/limits";
import type { Operation } from "#platform/graphql/operations";
import { HttpError } from "#platform/http/messages";
import type { Call } from "#platform/rpc/call";
import type { Log } from "#platform/telemetry/log";
import type { Session } from "../session/session.js";
import { credentialRefusal } from "./credential-guard.js";
import { notSignedIn, staffOf } from "./staff-sessions.js";

export interface StaffContext extends BaseContext {
  session: Session;
}

/** Passes operations on with the session's token. The gateway validates and limits them. */
export function createStaffPipeline(options: {
  graph: Graph;
  limits: Limits;
  log: Log;
}): Pipeline<StaffContext> {
  const { graph, limits, log } = options;
  const failure = (error: unknown, call: Call) => ({ errors: [formatError(error, { call, log })] });

  async function send(operation: Operation, context: StaffContext): Promise<GraphResult> {
    const call = staffCall(context);
    const result = await graph.execute(requestOf(operation), call);
    if (!wasTokenRefused(result)) {
      return result;
    }
    await context.session.refresh();
    const renewed = staffCall(context);
    return renewed.token === call.token ? result : graph.execute(requestOf(operation), renewed);
  }

  async function execute(operation: Operation, context: StaffContext): Promise<GraphResult> {
    try {
      return withLapseExplained(await send(operation, context), context.session.isLapsed);
    } catch (error) {
      return failure(error, context.call);
    }
  }

  return {
    execute,
    failure,
    read: (request) => readOperation(request, limits),
    async admit({ query, variables, operationName }) {
      if (!query) {
        throw new HttpError(400, "Send an operation as query.");
      }
      return readOperation({ query, variables, operationName }, limits);
    },
    async *stream(operation, context) {
      // A token that expires later is not lapsed: subscribing again renews it.
      const { isLapsed } = context.session;
      try {
        for await (const result of graph.subscribe(requestOf(operation), staffCall(context))) {
          yield withLapseExplained(result, isLapsed);
        }
      } catch (error) {
        yield failure(error, context.call);
      }
    },
  };
}

function readOperation(request: GraphRequest, limits: Limits): ReturnType<Pipeline<never>["read"]> {
  const reading = parseDocument(request.query, limits);
  if ("errors" in reading) {
    return reading;
  }
  const { document } = reading;
  const definition = getOperationAST(document, request.operationName);
  if (!definition) {
    const message = "Set operationName to the name of one of the document's operations.";
    return { errors: [graphError("OPERATION_RESOLUTION_FAILURE", message)] };
  }
  const refusal = credentialRefusal(document);
  return refusal
    ? { errors: [refusal] }
    : { ...request, kind: definition.operation, document, definition };
}

function requestOf({ query, variables, operationName }: Operation): GraphRequest {
  return { query, variables, operationName };
}

function staffCall({ call, session }: StaffContext): Call {
  if (!staffOf(session)) {
    throw notSignedIn();
  }
  return { ...call, token: session.state.account?.accessToken };
}

/** True only if no root field ran, so that sending a mutation again cannot repeat it. */
function wasTokenRefused({ data, errors = [] }: GraphResult): boolean {
  const isAtRoot = errors.every(
    ({ path = [], extensions }) => extensions?.code === "UNAUTHENTICATED" && path.length <= 1,
  );
  return errors.length > 0 && isAtRoot && Object.values(data ?? {}).every((root) => root === null);
}

/** Someone whose token cannot be renewed just now is still signed in, and the page must know. */
function withLapseExplained(result: GraphResult, isLapsed: boolean): GraphResult {
  if (!isLapsed || !result.errors) {
    return result;
  }
  const lapse = graphError("UNAVAILABLE", "The session cannot be renewed just now.");
  const errors = result.errors.map((error) =>
    error.extensions?.code === "UNAUTHENTICATED" ? { ...error, ...lapse } : error,
  );
  return { ...result, errors };
}
