import type { z } from "zod";

/** A check for `z.array(...).check()`: no two items have the same value in this field. */
export function distinct<Field extends string>(field: Field, message: string) {
  return (context: z.core.ParsePayload<Partial<Record<Field, unknown>>[]>): void => {
    const seen = new Set<unknown>();
    for (const [index, item] of context.value.entries()) {
      const value = item[field];
      if (value !== undefined && seen.has(value)) {
        context.issues.push({ code: "custom", input: value, path: [index, field], message });
      }
      seen.add(value);
    }
  };
}
