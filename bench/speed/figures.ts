import type { Rate } from "./load/measure.js";

export const sides = {
  stoa: "Stoa",
  cached: "Stoa, caches on",
  vendure: "Vendure",
  vendureSearch: "Vendure, search plugin",
  split: "Stoa, split",
  apollo: "Apollo gateway",
  hive: "Hive Gateway",
  gateway: "Stoa's gateway",
  bff: "Stoa's BFF",
  tenfold: "Stoa, ten times the data",
  binary: "Connect binary",
  json: "Connect JSON",
} as const;

export const bffWorks = { web: "web listing", mobile: "mobile feed" } as const;

/** What the parts have measured. */
export interface Figures {
  rates: Rate[];
  /** The most that the compact layout's Node process held, over the three works. */
  peakMegabytes?: number;
  messages?: MessageSize[];
  freshness?: Freshness;
  subscriptions?: Subscriptions;
  soak?: Soak;
}

/** The mean body of a request and its response together. */
export interface MessageSize {
  work: string;
  binaryBytes: number;
  jsonBytes: number;
}

export interface Freshness {
  peakPerSecond: number;
  loadPerSecond: number;
  address: Delays;
  order: Delays;
}

export interface Delays {
  changes: number;
  /** From the time that the change itself records, which is before its commit. */
  p50Ms: number;
  p99Ms: number;
  /** From when the mutation was sent. */
  p99FromRequestMs: number;
}

export interface Subscriptions {
  count: number;
  residentKilobytesEach: number;
  heapKilobytesEach: number;
  idleCpuMsPerSecond: number;
  cpuMsPerChangeAlone: number;
  cpuMsPerChangeAmongOthers: number;
  messagesToOthers: number;
}

export interface Soak {
  seconds: number;
  perSecond: number;
  peakMegabytes: number;
  /** The median of each fifth of the time. */
  megabytesByFifth: number[];
}
