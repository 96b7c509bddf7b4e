import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Environment } from "#platform/config/settings";
import { chooseCache } from "../data/cache.js";
import type { Workplace } from "./toolchain.js";

export function workplaceOf(domain: string, environment: Environment): Workplace {
  const fallbackCache = join(environment.STOA_DATA_DIR || ".stoa", "cache");
  // A build runs code from dependencies, which has no business with the shop's secrets.
  const inherited = Object.entries({ ...process.env, ...environment });
  return {
    source: join(checkoutAbove(fileURLToPath(import.meta.url)), "subgraphs", domain, "service"),
    cache: chooseCache({ environment, fallbackCache }),
    environment: Object.fromEntries(inherited.filter(([name]) => !name.startsWith("STOA_"))),
  };
}

/** This file runs from dist/ or from the source, and backends are only in the source. */
function checkoutAbove(path: string): string {
  const folder = dirname(path);
  const isTop = folder === path || existsSync(join(folder, "package.json"));
  return isTop ? folder : checkoutAbove(folder);
}
