import { readdirSync, readFileSync, readlinkSync } from "node:fs";

export function isLoopback(host: string): boolean {
  return /^(localhost|::1|(::ffff:)?127(\.\d+){3})$/.test(host);
}

/** Both ends of every TCP and UDP socket that these processes hold now. Linux only. */
export function socketAddressesOf(pids: number[]): string[] {
  const inodes = new Set(pids.flatMap(socketInodesOf));
  return ["tcp", "tcp6", "udp", "udp6"]
    .flatMap((table) => attempt(() => readFileSync(`/proc/net/${table}`, "utf8").split("\n")))
    .map((line) => line.trim().split(/\s+/))
    .filter((columns) => inodes.has(columns[9]))
    .flatMap(([, local, remote]) => (remote.endsWith(":0000") ? [local] : [local, remote]))
    .map(decodeAddress);
}

/** The kernel writes an address in hexadecimal, in little-endian words of four bytes. */
export function decodeAddress(entry: string): string {
  const bytes = Buffer.from(entry.split(":")[0], "hex").swap32();
  const hex = bytes.toString("hex");
  if (bytes.length === 4 || /^0{20}f{4}/.test(hex)) {
    return bytes.subarray(-4).join(".");
  }
  return /^0{31}1$/.test(hex) ? "::1" : hex;
}

function socketInodesOf(pid: number): string[] {
  return attempt(() => readdirSync(`/proc/${pid}/fd`)).flatMap((fd) =>
    attempt(() => /^socket:\[(\d+)\]$/.exec(readlinkSync(`/proc/${pid}/fd/${fd}`))?.slice(1) ?? []),
  );
}

/** A process or a file may be gone by the time that it is read. */
function attempt(read: () => string[]): string[] {
  try {
    return read();
  } catch {
    return [];
  }
}
