import type { GraphQLFormattedError } from "graphql";
import { z } from "zod";
import { type Environment, readSettings, wholeNumberSetting } from "../config/settings.js";
import { largestBodyBytes } from "../http/messages.js";

export const limitSettings = z.object({
  STOA_MAX_BODY_BYTES: wholeNumberSetting(1024, 128 * 1024 * 1024)
    .default(largestBodyBytes)
    .describe("The largest GraphQL request body or WebSocket message."),
  STOA_MAX_TOKENS: wholeNumberSetting(10, 1_000_000)
    .default(5000)
    .describe("The most tokens in a document, and selections once its fragments are written out."),
  STOA_MAX_DEPTH: wholeNumberSetting(2, 500)
    .default(20)
    .describe("How deeply fields may nest. Introspection needs 15."),
  STOA_MAX_ALIASES: wholeNumberSetting(1, 100_000)
    .default(100)
    .describe("The most aliased or repeated fields in one operation."),
  STOA_MAX_COST: wholeNumberSetting(1, 1_000_000_000_000)
    .default(500_000)
    .describe("The most fields that an answer is estimated to hold, with page sizes multiplied."),
  STOA_MAX_SOCKET_OPERATIONS: wholeNumberSetting(1, 100_000)
    .default(100)
    .describe("The most subscriptions and other operations that one WebSocket may have open."),
});

export type Limits = z.output<typeof limitSettings>;

export function readLimits(environment: Environment): Limits {
  return readSettings(limitSettings, environment);
}

/** `problem` is followed by "over the limit of", as in "The depth is 30,". */
export function limitError(
  limits: Limits,
  limit: keyof Limits,
  problem: string,
): GraphQLFormattedError {
  const maximum = limits[limit];
  return {
    message: `${problem} over the limit of ${maximum} (${limit}).`,
    extensions: { code: "LIMIT_EXCEEDED", limit, maximum },
  };
}
