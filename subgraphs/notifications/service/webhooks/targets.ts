import type { LookupFunction } from "node:net";
import ipaddr from "ipaddr.js";

const globalUnicast = ipaddr.IPv6.parseCIDR("2000::/3");

export const privateTargetMessage =
  "This is not a public address. Use one that is, or set STOA_WEBHOOK_ALLOW_PRIVATE=true.";

/** Only ordinary unicast passes, so a range with any special purpose is refused. */
export function isPublicAddress(text: string): boolean {
  if (!ipaddr.isValid(text)) {
    return false;
  }
  // This turns an IPv4-mapped address into the IPv4 one that it reaches.
  const address = ipaddr.process(text);
  const isAssigned = address instanceof ipaddr.IPv4 || address.match(globalUnicast);
  return isAssigned && address.range() === "unicast";
}

/** What can be told without DNS. `URL` has already rewritten 0x7f.1 and the like as 127.0.0.1. */
export function isPlainlyPrivate(url: URL): boolean {
  const host = url.hostname.replace(/^\[|\]$|\.+$/g, "");
  return ipaddr.isValid(host) ? !isPublicAddress(host) : /(^|\.)localhost$/.test(host);
}

/**
 * A lookup that fails unless every address is public. The socket connects to the very addresses
 * that were checked, so a name cannot answer one thing to the check and another to the connection.
 */
export function publicOnly(lookup: LookupFunction): LookupFunction {
  return (hostname, options, callback) =>
    lookup(hostname, options, (error, found, family) => {
      if (error) {
        return callback(error, []);
      }
      const addresses = typeof found === "string" ? [found] : found.map(({ address }) => address);
      if (!addresses.every(isPublicAddress)) {
        return callback(new Error(privateTargetMessage), []);
      }
      callback(null, found, family);
    });
}
