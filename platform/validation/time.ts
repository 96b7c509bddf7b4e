import { z } from "zod";

const lastSecondOfYear9999 = 253_402_300_799n;

/** A google.protobuf.Timestamp, as a Date. */
export const timestampInput = z
  .object({ seconds: z.bigint(), nanos: z.number() })
  .refine(({ seconds }) => seconds >= 0n && seconds <= lastSecondOfYear9999, {
    error: "Use a time from the year 1970 to the year 9999.",
  })
  .transform(({ seconds, nanos }) => new Date(Number(seconds) * 1000 + Math.floor(nanos / 1e6)));
