import { expect, it } from "vitest";
import { decodeAddress, isLoopback } from "./connections.js";

it.each([
  ["0100007F:0FA0", true],
  ["00000000000000000000000001000000:0FA0", true],
  ["0000000000000000FFFF00000100007F:0FA0", true],
  ["010200C0:0050", false],
  ["00000000:0FA0", false],
  ["B80D0120000000000000000001000000:0050", false],
])("judges the kernel's entry %s", (entry, expected) => {
  expect(isLoopback(decodeAddress(entry))).toBe(expected);
});

it.each(["example.com", "127.0.0.1.example.com", "udp"])(
  "does not take %s for loopback",
  (host) => {
    expect(isLoopback(host)).toBe(false);
  },
);
