import type { z } from "zod";
import { refusal } from "../rpc/refusal.js";

/** Parses a request, or refuses it with an INVALID violation for each field at fault. */
export function parseRequest<Schema extends z.ZodType>(
  schema: Schema,
  request: unknown,
): z.output<Schema> {
  const result = schema.safeParse(request, { error: plainWords });
  if (result.success) {
    return result.data;
  }
  throw refusal(
    result.error.issues.slice(0, 100).map(({ path, message }) => ({
      code: "INVALID",
      field: path.map(String),
      message,
    })),
  );
}

/** These messages are shown to shoppers beside a field; zod's own are written for programmers. */
function plainWords(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "invalid_type" && issue.input === undefined) {
    return "This is required.";
  }
  if (issue.code === "too_small" && issue.origin === "string") {
    return issue.minimum === 1 ? "This is required." : `Use at least ${issue.minimum} characters.`;
  }
  if (issue.code === "too_big" && issue.origin === "string") {
    return `Use at most ${issue.maximum} characters.`;
  }
  if (issue.code === "too_small" && issue.origin === "array") {
    return `Give at least ${issue.minimum}.`;
  }
  if (issue.code === "too_big" && issue.origin === "array") {
    return `Give at most ${issue.maximum}.`;
  }
  return undefined;
}
