import { connect, createServer } from "node:net";
import type { Environment } from "#platform/config/settings";
import { parseSources } from "#platform/discovery/sources";
import { createResolver, findTargets } from "#platform/discovery/targets";
import { type ListenAddress, listen } from "#platform/runtime/listen";

/** Throws the SetupError of the first address that cannot be listened on. */
export async function checkPorts(addresses: readonly ListenAddress[]): Promise<void> {
  for (const address of addresses) {
    const server = createServer((socket) => socket.destroy());
    await listen(server, address);
    await new Promise((resolve) => server.close(resolve));
  }
}

/** The URL of the first instance in an address setting that accepts a connection. */
export async function findReachable(addresses: string, environment: Environment) {
  const resolver = createResolver(environment);
  for (const source of parseSources(addresses)) {
    for (const { url } of await findTargets(source, resolver).catch(() => [])) {
      if (await isReachable(url, url.startsWith("https:") ? 443 : 80)) {
        return url.replace(/\/$/, "");
      }
    }
  }
  return undefined;
}

/** A loopback port that nothing listens on just now. */
export async function freePort(): Promise<number> {
  const server = createServer();
  await listen(server, { host: "127.0.0.1", port: 0 });
  const address = server.address();
  await new Promise((resolve) => server.close(resolve));
  if (typeof address !== "object" || !address) {
    throw new TypeError(`Expected a TCP address, but got ${address}.`);
  }
  return address.port;
}

/** Whether anything accepts a connection at a server's address. */
export function isReachable(url: string, defaultPort: number): Promise<boolean> {
  const { hostname, port } = new URL(url);
  return new Promise((resolve) => {
    const host = hostname.replace(/^\[|\]$/g, "");
    const socket = connect({ host, port: Number(port || defaultPort), timeout: 2000 });
    for (const event of ["connect", "error", "timeout"]) {
      socket.on(event, () => {
        socket.destroy();
        resolve(event === "connect");
      });
    }
  });
}
