import ipaddr from "ipaddr.js";

export type Address = ipaddr.IPv4 | ipaddr.IPv6;
export type Network = [Address, number];

/** Reads an address as sockets and proxies write it, which may be with brackets and a port. */
export function parseAddress(text: string): Address | undefined {
  const [, bracketed, withPort] = /^(?:\[(.+)\](?::\d+)?|([\d.]+):\d+)$/.exec(text) ?? [];
  const bare = bracketed ?? withPort ?? text;
  const isValid = ipaddr.IPv4.isValidFourPartDecimal(bare) || ipaddr.IPv6.isValid(bare);
  return isValid ? ipaddr.process(bare) : undefined;
}

/** Reads `10.0.0.0/8`, or an address alone. */
export function parseNetwork(text: string): Network | undefined {
  const [, base = "", bits] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const address = parseAddress(base);
  const most = address?.kind() === "ipv4" ? 32 : 128;
  const length = Number(bits ?? most);
  return address && length <= most ? [address, length] : undefined;
}

/**
 * Each proxy appends the address that it heard from, so the list is read from its end for as long
 * as the speaker is trusted. Whatever comes before that was written by the client.
 */
export function originOf(peer: Address, forwardedFor: string, proxies: Network[]): Address {
  const hops = forwardedFor.split(",");
  let speaker = peer;
  while (isWithin(speaker, proxies)) {
    const named = parseAddress(hops.pop()?.trim() ?? "");
    if (!named) {
      break;
    }
    speaker = named;
  }
  return speaker;
}

/** One subscriber is given a whole /64 of IPv6, and may use any address in it. */
export function bucketOf(address: Address): string {
  if (address instanceof ipaddr.IPv4) {
    return address.toString();
  }
  const prefix = address.parts.slice(0, 4).map((part) => part.toString(16));
  return `${prefix.join(":")}::/64`;
}

function isWithin(address: Address, networks: Network[]): boolean {
  return networks.some(
    ([base, bits]) => base.kind() === address.kind() && address.match(base, bits),
  );
}
