import { expect } from "vitest";
import type { Example } from "./examples.js";

/** An answer must be as the page shows it. If the page shows none, it must report no failure. */
export function checkAnswer({ code, output }: Example, answer: string): void {
  if (output?.language === "json") {
    expect(JSON.parse(answer), code).toEqual(JSON.parse(output.code, withWildcards));
  } else if (output) {
    expect(answer.trim(), code).toMatch(new RegExp(`^${patternOf(output.code)}$`));
  } else {
    expect(answer.trim(), code).not.toBe("");
    expect(answer, code).not.toMatch(/"(errors|userErrors)":\s*\[\s*\{|"failure":/);
    expect(answer, code).not.toMatch(/"data":\s*\{\s*"\w+":\s*null/);
  }
}

/** The source of a regular expression, in which `…` stands for any text within a line. */
export function patternOf(shown: string): string {
  return shown.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll("…", ".+");
}

function withWildcards(_key: string, value: unknown): unknown {
  return typeof value === "string" ? expect.stringMatching(`^${patternOf(value)}$`) : value;
}

/** Every string in an answer, by its field's name. Of several with one name, the last stays. */
export function fieldsOf(answer: string): Record<string, string> {
  const fields = {};
  JSON.parse(answer, (key, value) => {
    if (typeof value === "string") {
      fields[key] = value;
    }
    return value;
  });
  return fields;
}
