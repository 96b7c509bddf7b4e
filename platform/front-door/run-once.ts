import type { GraphResult } from "../graphql/graph.js";
import type { Operation } from "../graphql/operations.js";
import { admissionOf } from "../resilience/admission.js";
import { deadlineFrom, timeoutHeader } from "../resilience/deadline.js";
import { resilienceOf } from "../resilience/settings.js";
import type { BaseContext, Caller, FrontDoorOptions } from "./options.js";
import type { Pipeline } from "./pipeline.js";

/** Runs a query or mutation within its deadline, or rejects with a 503 if the process is too busy. */
export type RunOnce<Context> = (
  operation: Operation,
  caller: Caller,
  callerGone: AbortSignal,
) => Promise<{ context: Context; result: GraphResult }>;

export function createRunOnce<Context extends BaseContext>(
  { host, createContext }: Pick<FrontDoorOptions<Context>, "host" | "createContext">,
  pipeline: Pipeline<Context>,
): RunOnce<Context> {
  const admit = admissionOf(host);
  const timeoutSeconds = resilienceOf(host).STOA_REQUEST_TIMEOUT_SECONDS;
  return async (operation, caller, callerGone) => {
    const call = {
      ...caller.call,
      deadline: deadlineFrom(caller.header(timeoutHeader), timeoutSeconds),
      // A mutation that has begun runs to its end.
      signal: operation.kind === "query" ? callerGone : undefined,
      staleness: {},
    };
    return admit(operation, call, async () => {
      const context = await createContext({ ...caller, call }, operation);
      return { context, result: await pipeline.execute(operation, context) };
    });
  };
}
