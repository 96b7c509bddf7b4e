import { Resolver } from "node:dns/promises";
import { z } from "zod";
import { type Environment, readSettings } from "../config/settings.js";
import type { Source } from "./sources.js";

/** One instance of a component. */
export interface Target {
  url: string;
  /** As in SRV: a higher number is used only while every lower one is unhealthy. */
  priority: number;
  /** The name that its certificate must have, where `url` has an address in place of it. */
  serverName?: string;
}

export const discoverySettings = z.object({
  STOA_DNS_SERVERS: z
    .string()
    .transform((list) => list.split(",").map((server) => server.trim()))
    .refine((servers) => servers.every(isServer), {
      error: "IP addresses such as 10.0.0.2 or 127.0.0.1:8600, with commas between them",
    })
    .optional()
    .describe("The servers that `dns+` and `srv+` addresses are looked up at, not the system's."),
});

export function createResolver(environment: Environment): Resolver {
  const { STOA_DNS_SERVERS } = readSettings(discoverySettings, environment);
  const resolver = new Resolver({ timeout: 1000, tries: 2 });
  if (STOA_DNS_SERVERS) {
    resolver.setServers(STOA_DNS_SERVERS);
  }
  return resolver;
}

/** Gives none for a name without records, and rejects if DNS gives no answer. */
export async function findTargets({ lookup, url }: Source, resolver: Resolver): Promise<Target[]> {
  if (!lookup) {
    return [{ url: url.href, priority: 0 }];
  }
  const records =
    lookup === "srv"
      ? await resolver.resolveSrv(url.hostname).catch(noneIfAbsent)
      : [{ name: url.hostname, port: url.port, priority: 0 }];
  // The name that was configured, not one that DNS gave: whoever forged that could certify it.
  const serverName = url.hostname.replace(/^(_[^.]*\.)+/, "");
  const found = records
    .filter(({ name }) => name !== "" && name !== ".")
    .map(async ({ name, port, priority }) => {
      const hosts = await hostsOf(name, resolver);
      const origins = hosts.map((host) => `${url.protocol}//${host}${port ? `:${port}` : ""}`);
      const path = url.pathname + url.search;
      return origins.map((origin) => ({ url: origin + path, priority, serverName }));
    });
  return (await Promise.all(found)).flat();
}

/** An instance with both kinds of address must count once. */
async function hostsOf(name: string, resolver: Resolver): Promise<string[]> {
  const version4 = await resolver.resolve4(name).catch(noneIfAbsent);
  if (version4.length > 0) {
    return version4;
  }
  const version6 = await resolver.resolve6(name).catch(noneIfAbsent);
  return version6.map((address) => `[${address}]`);
}

function noneIfAbsent(error: NodeJS.ErrnoException): never[] {
  if (error.code === "ENOTFOUND" || error.code === "ENODATA") {
    return [];
  }
  throw error;
}

function isServer(server: string): boolean {
  const [, version6, version4, port = "53"] = /^(?:\[(.+)\]|([\d.]+)):(\d+)$/.exec(server) ?? [];
  const address = z.union([z.ipv4(), z.ipv6()]).safeParse(version6 ?? version4 ?? server);
  return address.success && Number(port) >= 1 && Number(port) <= 65_535;
}
