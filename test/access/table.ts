import { existsSync, readFileSync } from "node:fs";
import { callersNamed } from "./callers.js";

export interface Row {
  /** Such as `rpc GetCart`, `query cart` or `entity Cart`. */
  subject: string;
  kind: string;
  name: string;
  operation: string;
  allowed: string[];
  /** What those who are allowed get: OK, or the code of a refusal that is not about who they are. */
  outcomes: string[];
  /** A pattern that is in the answers of `seers`, and in nobody else's. */
  shows?: string;
  seers: string[];
}

const rowPattern =
  /^(\w+) +((\w+).*?) +\| +([^|]+?)(?: +\| +(?:gives (.+)|shows (\S+)(?: to (.+))?))?$/;

/** docs/security.md describes the format. */
export function readRows(domain: string): Row[] {
  const file = new URL(`rows/${domain}.txt`, import.meta.url);
  const lines = existsSync(file) ? readFileSync(file, "utf8").split("\n") : [];
  return lines.filter((line) => line.trim() !== "" && !line.startsWith("#")).map(parseRow);
}

function parseRow(line: string): Row {
  const match = rowPattern.exec(line.trim());
  if (!match) {
    throw new Error(`Expected "kind operation | who may | shows ... to ...", but got "${line}".`);
  }
  const [, kind, operation, name, allowed, gives = "OK", shows, seers = allowed] = match;
  return {
    subject: `${kind} ${name}`,
    kind,
    name,
    operation,
    allowed: callersNamed(allowed),
    outcomes: gives.split(" or "),
    shows,
    seers: callersNamed(seers),
  };
}
