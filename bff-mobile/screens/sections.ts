import type { PagingFragment } from "../operations.generated.js";

/** The paths that failed in an answer from the gateway, from some field of it down. */
export type Outages = readonly string[];

export function outagesIn({ unavailable }: { unavailable: Outages }, path: string): Outages {
  const prefix = `${path}.`;
  return unavailable
    .filter((failed) => failed.startsWith(prefix))
    .map((failed) => failed.slice(prefix.length));
}

/**
 * Takes a screen's optional fields, each with the gateway's path that it comes from. Gives those
 * that an outage nulled, at that path or above it.
 */
export function degradedFields(outages: Outages, sources: Record<string, string>): string[] {
  return Object.entries(sources)
    .filter(([, path]) => outages.some((failed) => `${path}.`.startsWith(`${failed}.`)))
    .map(([field]) => field);
}

export function nextCursor({ hasNextPage, endCursor }: PagingFragment): string | null {
  return hasNextPage ? endCursor : null;
}
