import { currentReadSignal } from "../resilience/read-scope.js";
import { currentRequestId } from "../telemetry/request-scope.js";

const mostKeys = 1000;

/** Gives at least those of the keys that exist. Others share the values, so do not change them. */
export type SharedRead<Value> = (keys: readonly string[]) => Promise<ReadonlyMap<string, Value>>;

/**
 * Has the reads that are asked for in one turn of the event loop share a statement. It begins after
 * all of them were asked, so none is given older data than it would have had alone, and nothing is
 * kept. `read` must give every caller the same: make one for each kind of viewer.
 */
export function shareReads<Value>(
  read: (keys: string[]) => Promise<Value[]>,
  keyOf: (value: Value) => string,
): SharedRead<Value> {
  let open: { keys: Set<string>; found: ReturnType<SharedRead<Value>> } | undefined;

  async function readByKey(keys: Iterable<string>): Promise<Map<string, Value>> {
    const found = new Map<string, Value>();
    for (const value of await read([...keys])) {
      found.set(keyOf(value), value);
    }
    return found;
  }

  async function readSoon(keys: Set<string>): Promise<Map<string, Value>> {
    await new Promise(setImmediate);
    if (open?.keys === keys) {
      open = undefined;
    }
    return readByKey(keys);
  }

  return (wanted) => {
    // A statement that is cancelled, traced or logged with one request must be that request's own.
    if (currentReadSignal() || currentRequestId()) {
      return readByKey(wanted);
    }
    if (!open || open.keys.size + wanted.length > mostKeys) {
      const keys = new Set<string>();
      open = { keys, found: readSoon(keys) };
    }
    for (const key of wanted) {
      open.keys.add(key);
    }
    return open.found;
  };
}
