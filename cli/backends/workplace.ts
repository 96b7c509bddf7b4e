import { join } from "node:path";
import type { Environment } from "#platform/config/settings";
import { checkoutRoot } from "../checkout.js";
import { chooseCache } from "../data/cache.js";
import type { Workplace } from "./toolchain.js";

export function workplaceOf(domain: string, environment: Environment): Workplace {
  const fallbackCache = join(environment.STOA_DATA_DIR || ".stoa", "cache");
  // A build runs code from dependencies, which has no business with the shop's secrets.
  const inherited = Object.entries({ ...process.env, ...environment });
  return {
    source: join(checkoutRoot, "subgraphs", domain, "service"),
    cache: chooseCache({ environment, fallbackCache }),
    environment: Object.fromEntries(inherited.filter(([name]) => !name.startsWith("STOA_"))),
  };
}
