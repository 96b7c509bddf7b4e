import { availableParallelism, loadavg } from "node:os";
import type { Host } from "../runtime/host.js";
import type { Policy } from "./guard.js";
import { resilienceOf } from "./settings.js";

const crowdedLoadPerCore = 4;

/**
 * The gateway is slow whenever one subgraph is, and that must not cut a BFF off from the others.
 * It also answers nothing while it plans a new operation, so it may be silent for longer.
 */
export function policyOf(host: Host, dependency: string): Policy {
  const settings = resilienceOf(host);
  const silenceMs = () => settings.STOA_SILENCE_SECONDS * (isCrowded() ? 2000 : 1000);
  if (dependency === "gateway") {
    return {
      silenceMs: () => 3 * silenceMs(),
      slowMs: Number.POSITIVE_INFINITY,
      concurrency: settings.STOA_MAX_CONCURRENT_OPERATIONS,
    };
  }
  return {
    silenceMs,
    slowMs: settings.STOA_SLOW_CALL_SECONDS * 1000,
    concurrency: settings.STOA_MAX_CONCURRENT_CALLS,
    hedgeAfterMs: settings.STOA_HEDGE_AFTER_SECONDS && settings.STOA_HEDGE_AFTER_SECONDS * 1000,
  };
}

/** A neighbour on this machine may then be quiet only because it waits for a core. */
function isCrowded(): boolean {
  const [lastMinute = 0] = loadavg();
  return lastMinute > crowdedLoadPerCore * availableParallelism();
}
