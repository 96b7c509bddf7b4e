import { z } from "zod";
import type { GraphResult } from "../graph.js";

// Some servers write null, or an empty list, where the specification has them leave a key out.
const resultShape = z.object({
  data: z.record(z.string(), z.unknown()).nullish(),
  errors: z.array(z.looseObject({ message: z.string() })).nullish(),
  extensions: z
    .object({ stale: z.object({ ageSeconds: z.number() }) })
    .optional()
    .catch(undefined),
});

/** Throws for any other JSON, such as a proxy's refusal, which would pass for an empty answer. */
export function readResult(given: unknown): { result: GraphResult; staleSeconds?: number } {
  const { data, errors, extensions } = resultShape.parse(given);
  const staleSeconds = extensions?.stale.ageSeconds;
  if (errors?.length) {
    return { result: data === undefined ? { errors } : { data, errors }, staleSeconds };
  }
  if (!data) {
    throw new TypeError("Expected a GraphQL result, but got neither data nor errors.");
  }
  return { result: { data }, staleSeconds };
}
