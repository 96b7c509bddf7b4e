import type { ConnectError } from "@connectrpc/connect";
import { refuse } from "./refusal.js";

type Path = (string | number)[];

/** Also for someone else's object, which must look like one that does not exist. */
export function notFound(noun: string, field: Path = ["id"]): ConnectError {
  return refuse("NOT_FOUND", field, `There is no such ${noun}.`);
}

/** Gives what was looked for, or refuses the request that named it. */
export function existing<Value>(value: Value | undefined, noun: string, field?: Path): Value {
  if (value === undefined) {
    throw notFound(noun, field);
  }
  return value;
}
