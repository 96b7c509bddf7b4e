import * as fs from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import type { Environment } from "#platform/config/settings";

/** The cache of a command that knows its data directory from the environment alone. */
export function cacheOf(environment: Environment): string {
  const fallbackCache = join(environment.STOA_DATA_DIR || ".stoa", "cache");
  return chooseCache({ environment, fallbackCache });
}

/** Where fetched and built programs go: the user's cache, or the fallback if it cannot be written. */
export function chooseCache(options: { environment: Environment; fallbackCache: string }): string {
  const { environment, fallbackCache } = options;
  try {
    const { STOA_CACHE_DIR, XDG_CACHE_HOME } = environment;
    const cache = resolve(
      STOA_CACHE_DIR || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "stoa"),
    );
    fs.mkdirSync(cache, { recursive: true });
    fs.accessSync(cache, fs.constants.W_OK);
    return cache;
  } catch {
    fs.mkdirSync(fallbackCache, { recursive: true });
    return resolve(fallbackCache);
  }
}
