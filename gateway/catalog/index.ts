import { readSettings } from "#platform/config/settings";
import { busOf } from "#platform/events/bus-of";
import type { Graph } from "#platform/graphql/graph";
import { graphOf } from "#platform/graphql/graph-of";
import type { Host } from "#platform/runtime/host";
import { gatewaySettings } from "../settings.js";
import { withCache } from "./cache.js";
import { withMergedReads } from "./merged-reads.js";
import { withStaleAnswers } from "./stale-answers.js";

/** Merging is outside the cache, which must know when each answer that it keeps was asked for. */
export async function catalogGraph(host: Host): Promise<Graph> {
  const { STOA_CATALOG_CACHE_BYTES: bytes, STOA_CATALOG_STALE_SECONDS: staleSeconds } =
    readSettings(gatewaySettings, host.environment);
  const catalog = await graphOf(host, "catalog");
  const cached = bytes > 0 ? withCache(catalog, { bytes, bus: busOf(host) }) : undefined;
  host.onDispose(() => cached?.dispose());
  const merged = withMergedReads(cached ?? catalog);
  return staleSeconds > 0 ? withStaleAnswers(merged, staleSeconds) : merged;
}
