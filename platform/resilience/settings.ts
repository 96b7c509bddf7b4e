import { z } from "zod";
import { readSettings, wholeNumberSetting } from "../config/settings.js";
import { perHost } from "../runtime/host.js";

const fraction = { error: "a number from 0.001 to 60, such as 0.05" };

export const resilienceSettings = z.object({
  STOA_REQUEST_TIMEOUT_SECONDS: wholeNumberSetting(1, 3600)
    .default(25)
    .describe("The deadline of a query or mutation, with all the calls that it makes."),
  STOA_DATABASE_TIMEOUT_SECONDS: wholeNumberSetting(1, 86_400)
    .default(30)
    .describe("How long a statement may run, or a transaction lie idle, before it is rolled back."),
  STOA_SILENCE_SECONDS: wholeNumberSetting(1, 3600)
    .default(4)
    .describe("How long a process may answer nothing, not even a probe, before calls give up."),
  STOA_SLOW_CALL_SECONDS: wholeNumberSetting(1, 3600)
    .default(15)
    .describe("A call that takes this long counts towards opening its circuit breaker."),
  STOA_MAX_CONCURRENT_CALLS: wholeNumberSetting(1, 100_000)
    .default(256)
    .describe("The most calls under way to one dependency. Sixteen times as many may queue."),
  STOA_HEDGE_AFTER_SECONDS: z.coerce
    .number(fraction)
    .min(0.001, fraction)
    .max(60, fraction)
    .optional()
    .describe("With it, a read that has had no answer for this long is sent a second time."),
  STOA_MAX_CONCURRENT_OPERATIONS: wholeNumberSetting(2, 1_000_000)
    .default(1000)
    .describe("The most operations under way at a process's front doors. Browsing gets half."),
});

export const resilienceOf = perHost(({ environment }) =>
  readSettings(resilienceSettings, environment),
);
