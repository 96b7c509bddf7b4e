import { AsyncLocalStorage } from "node:async_hooks";
import type { Log } from "./log.js";
import { currentSpan } from "./span.js";

const requestIds = new AsyncLocalStorage<string>();

/** Lets debug lines deep inside `work` name their request. It costs nothing at other levels. */
export function inRequestScope<Result>(log: Log, requestId: string, work: () => Result): Result {
  return log.isLevelEnabled("debug") ? requestIds.run(requestId, work) : work();
}

export function currentRequestId(): string | undefined {
  return requestIds.getStore() ?? currentSpan()?.requestId;
}
