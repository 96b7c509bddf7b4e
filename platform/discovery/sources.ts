import { z } from "zod";

/** One item of an address setting: a URL, or a name to look up. */
export interface Source {
  lookup?: "dns" | "srv";
  url: URL;
}

const expected =
  "an address such as http://127.0.0.1:4000, or several with commas between them, " +
  "or a name to look up such as dns+http://orders.internal:4021 or srv+http://_rpc._tcp.orders.internal";

/** Gives the text as it was written. `parseSources` takes it apart. */
export const rpcAddressesSetting = z
  .string({ error: expected })
  .refine((text) => text.split(",").every(isSource), { error: expected, abort: true });

export const graphAddressesSetting = rpcAddressesSetting.refine(
  (text) => parseSources(text).every(({ lookup, url }) => !lookup || url.protocol === "http:"),
  { error: "dns+http or srv+http, since GraphQL ports that are looked up take no TLS" },
);

/** One URL needs no balancer, and pays for none. */
export function isPlainUrl(addresses: string): boolean {
  const sources = parseSources(addresses);
  return sources.length === 1 && !sources[0]?.lookup;
}

export function parseSources(addresses: string): Source[] {
  return addresses.split(",").map((item) => {
    const { lookup, address } = splitScheme(item);
    return { lookup, url: new URL(address) };
  });
}

function isSource(item: string): boolean {
  const { lookup, address } = splitScheme(item);
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address)) {
    return false;
  }
  // An SRV record has its own port.
  return lookup !== "srv" || new URL(address).port === "";
}

function splitScheme(item: string): { lookup: Source["lookup"]; address: string } {
  const text = item.trim();
  const lookup = (["dns", "srv"] as const).find((name) => text.startsWith(`${name}+`));
  return { lookup, address: lookup ? text.slice(`${lookup}+`.length) : text };
}
