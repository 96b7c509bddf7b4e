import { join } from "node:path";
import type { Environment } from "#platform/config/settings";
import { checkoutRoot } from "../checkout.js";
import { cacheOf } from "../data/cache.js";
import type { Workplace } from "./toolchain.js";

export function workplaceOf(domain: string, environment: Environment): Workplace {
  // A build runs code from dependencies, which has no business with the shop's secrets.
  const inherited = Object.entries({ ...process.env, ...environment });
  return {
    source: join(checkoutRoot, "subgraphs", domain, "service"),
    cache: cacheOf(environment),
    environment: Object.fromEntries(inherited.filter(([name]) => !name.startsWith("STOA_"))),
  };
}
