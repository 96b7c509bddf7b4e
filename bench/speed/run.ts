export type OnDispose = (dispose: () => unknown) => void;

export const workNames = ["listing", "product", "checkout"] as const;

export type WorkName = (typeof workNames)[number];

/** What was asked for, and what every part needs. */
export interface Run {
  products: number;
  rounds: number;
  seconds: number;
  soakSeconds: number;
  subscriptions: number;
  works: readonly WorkName[];
  /** The first of 50. */
  port: number;
  /** Holds loaded shops, which are copied and never changed. */
  keptDirectory: string;
  /** Holds the copies and the logs. */
  directory: string;
  profileDirectory?: string;
  /** Given to Stoa over the benchmark's own. */
  settings: Record<string, string>;
  stopping: AbortSignal;
  onProgress(line: string): void;
}
