import type { Rate } from "./load/measure.js";

export const sides = {
  stoa: "Stoa",
  cached: "Stoa, caches on",
  tenfold: "Stoa, ten times the data",
} as const;

/** What the parts have measured. */
export interface Figures {
  rates: Rate[];
}
