import { describe, expect, it } from "vitest";
import { headersOf } from "../rpc/call.js";
import { createLog } from "../telemetry/log.js";
import { createCallReader } from "./client.js";

const secret = { STOA_SESSION_SECRET: "s".repeat(32) };

function read(environment, remoteAddress: string, headers = {}) {
  return createCallReader(environment, createLog("silent"))({ socket: { remoteAddress }, headers });
}

describe("a client's address", () => {
  const proxies = { STOA_TRUSTED_PROXIES: "10.0.0.0/8, ::1" };

  it.each([
    ["192.0.2.1", "198.51.100.7", "192.0.2.1"],
    ["::ffff:192.0.2.1", undefined, "192.0.2.1"],
    ["10.0.0.1", undefined, "10.0.0.1"],
    ["10.0.0.1", "203.0.113.9, 198.51.100.7", "198.51.100.7"],
    ["::ffff:10.0.0.1", "203.0.113.9, 198.51.100.7:4711, 10.2.3.4", "198.51.100.7"],
    ["10.0.0.1", "203.0.113.9, unknown", "10.0.0.1"],
    ["::1", "[2001:db8:1:2:3:4:5:6]:443", "2001:db8:1:2::/64"],
    ["2001:db8:1:2::ffff", undefined, "2001:db8:1:2::/64"],
  ])("from %s, forwarded for %s, is %s", (peer, forwardedFor, address) => {
    expect(read(proxies, peer, { "x-forwarded-for": forwardedFor }).client.address).toBe(address);
  });

  it.each(["10.0.0.0/33", "proxy", "10", "10.0.0.1,"])("refuses %s as a proxy", (value) => {
    expect(() => read({ STOA_TRUSTED_PROXIES: value }, "::1")).toThrow("STOA_TRUSTED_PROXIES");
  });

  it("is handed on by a component that has the same secret", () => {
    const handed = headersOf(read(secret, "192.0.2.1"));
    expect(read(secret, "10.0.0.1", handed).client).toMatchObject({
      address: "192.0.2.1",
      source: "component",
    });
  });

  it("is the peer's when the signature is another's, another address's or absent", () => {
    const signed = read(secret, "192.0.2.1").client.voucher;
    const vouchers = [
      read({ STOA_FORWARDING_SECRET: "t".repeat(32), ...secret }, "192.0.2.1").client.voucher,
      read({}, "192.0.2.1").client.voucher,
      signed.replace("192.0.2.1", "192.0.2.2"),
    ];
    for (const voucher of vouchers) {
      for (const environment of [secret, {}]) {
        const { client } = read(environment, "10.0.0.1", { "x-stoa-client": voucher });
        expect(client).toMatchObject({ address: "10.0.0.1", source: "network" });
      }
    }
  });
});
