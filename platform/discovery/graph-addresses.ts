import { answerWithin } from "../resilience/patience.js";
import type { Host } from "../runtime/host.js";
import { parseSources } from "./sources.js";
import { createResolver, findTargets } from "./targets.js";

const longestLookupMs = 1000;

/** The GraphQL endpoint of each instance of a component, as its setting and DNS give them now. */
export async function findGraphAddresses(host: Host, component: string): Promise<string[]> {
  const resolver = createResolver(host.environment);
  const found = await Promise.all(
    parseSources(host.urlOf(component, "graph")).map((source) =>
      answerWithin(longestLookupMs, findTargets(source, resolver)),
    ),
  );
  return [...new Set(found.flatMap((targets = []) => targets.map(({ url }) => url)))];
}

/** Whether the instance with this endpoint takes requests, by its `/ready`. */
export async function isReadyAt(address: string, limitMs: number): Promise<boolean> {
  try {
    const signal = AbortSignal.timeout(limitMs);
    const response = await fetch(new URL("/ready", address), { signal, redirect: "manual" });
    await response.arrayBuffer();
    return response.status < 500;
  } catch {
    return false;
  }
}
