import { z } from "zod";
import { idInput } from "../validation/ids.js";
import { wholeNumber } from "../validation/numbers.js";

export const pageSizeInput = wholeNumber(0, 250).default(24);

/** A cursor holds the sort key of the last row that was seen, and gives it back as `position`. */
export function cursorInput<Position>(position: z.ZodType<Position>) {
  return z
    .string()
    .optional()
    .transform((cursor, context) => {
      if (!cursor) {
        return undefined;
      }
      const result = position.safeParse(decode(cursor));
      if (!result.success) {
        const message = "This is not a cursor of this list. Use a page's endCursor as it came.";
        context.addIssue({ code: "custom", message });
      }
      return result.data;
    });
}

/** `first` and `after` for a list that is sorted by id. */
export const pageByIdInput = { first: pageSizeInput, after: cursorInput(idInput) };

export interface PageRequest<Position = string> {
  first: number;
  after?: Position;
}

/** Cuts a page from rows that were selected with `limit(first + 1)`. */
export function toPage<Row>(rows: Row[], first: number, positionOf: (row: Row) => unknown) {
  const nodes = rows.slice(0, first);
  const last = nodes.at(-1);
  const endCursor = last === undefined ? undefined : encode(positionOf(last));
  return { nodes, pageInfo: { hasNextPage: rows.length > first, endCursor } };
}

function encode(position: unknown): string {
  return Buffer.from(JSON.stringify(position)).toString("base64url");
}

function decode(cursor: string): unknown {
  try {
    return JSON.parse(Buffer.from(cursor, "base64url").toString());
  } catch {
    return undefined;
  }
}
