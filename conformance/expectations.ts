import { setTimeout as pause } from "node:timers/promises";
import { Code, ConnectError } from "@connectrpc/connect";

/** A check's name, and the check. It fails by throwing. */
export type Check = [name: string, run: () => Promise<unknown>];

export async function expectCode(code: Code, reply: Promise<unknown>): Promise<ConnectError> {
  const error = await reply.then(() => undefined, ConnectError.from);
  if (error?.code !== code) {
    throw new Error(`Expected ${Code[code]}, but got ${error?.message ?? "a reply"}.`);
  }
  return error;
}

/** An object may have more fields than are expected of it. A list must have just its items. */
export function expectMatch(actual: unknown, expected: unknown): void {
  if (!matches(actual, expected)) {
    throw new Error(`Expected ${JSON.stringify(expected)}, but got ${JSON.stringify(actual)}.`);
  }
}

/** Tries until the attempt passes, and throws its last error once the time is up. */
export async function eventually(waitMs: number, attempt: () => unknown): Promise<void> {
  const giveUpAt = Date.now() + waitMs;
  for (;;) {
    try {
      await attempt();
      return;
    } catch (error) {
      if (Date.now() > giveUpAt) {
        throw error;
      }
      await pause(50);
    }
  }
}

function matches(actual: unknown, expected: unknown): boolean {
  if (!isObject(expected) || !isObject(actual)) {
    return actual === expected;
  }
  if (Array.isArray(expected) && (!Array.isArray(actual) || actual.length !== expected.length)) {
    return false;
  }
  return Object.entries(expected).every(([key, value]) => matches(actual[key], value));
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}
