import { refuse } from "#platform/rpc/refusal";
import { firstFreeHandle, handleFrom } from "./handle.js";
import { findHandlesFrom } from "./handle-store.js";
import type { Db } from "./tables.js";

/** The handle that was given, else the current one, else a new one. It needs the catalog's lock. */
export async function chooseHandle(
  db: Db,
  kind: "product" | "collection",
  { title, handle, current }: { title: string; handle?: string; current?: string },
): Promise<string> {
  if (current !== undefined && (handle === undefined || handle === current)) {
    return current;
  }
  const stem = handle ?? (handleFrom(title) || kind);
  const taken = await findHandlesFrom(db, `${kind}s`, stem);
  if (handle !== undefined && taken.has(handle)) {
    throw refuse("TAKEN", [kind, "handle"], `Another ${kind} has this handle.`);
  }
  return firstFreeHandle(stem, taken);
}
