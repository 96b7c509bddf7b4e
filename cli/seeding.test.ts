import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { seedOnce } from "./seeding.js";

const seedDemoShop = vi.fn();
let dataDir: string;

beforeEach(() => {
  dataDir = mkdtempSync(join(tmpdir(), "stoa-test-"));
  seedDemoShop.mockReset().mockResolvedValue(undefined);
});
afterEach(() => rmSync(dataDir, { recursive: true }));

function start({ isDeclined = false, isEmpty = true } = {}) {
  return seedOnce({
    dataDir,
    gatewayUrl: "unused",
    staffToken: "unused",
    currency: "USD",
    isDeclined,
    report() {},
    loadSeeder: async () => ({
      demoAccounts: { customer: "customer@example.com", staff: "staff@example.com" },
      isCatalogEmpty: async () => isEmpty,
      seedDemoShop,
    }),
  });
}

test("a new shop is seeded once, and keeps its accounts", async () => {
  const accounts = await start();
  expect(await start()).toEqual(accounts);
  expect(await start({ isDeclined: true })).toEqual(accounts);
  expect(seedDemoShop.mock.calls.map(([{ passwords }]) => passwords)).toEqual([
    { customer: accounts.customer.password, staff: accounts.staff.password },
  ]);
  expect(accounts.customer.password).not.toBe(accounts.staff.password);
  expect(statSync(join(dataDir, "demo.json")).mode & 0o777).toBe(0o600);
});

test.for([{ isDeclined: true }, { isEmpty: false }])(
  "after a first start with %o, an empty catalog is never seeded",
  async (firstStart) => {
    expect(await start(firstStart)).toBeUndefined();
    expect(await start()).toBeUndefined();
    expect(seedDemoShop).not.toHaveBeenCalled();
  },
);

test("a seeding that failed halfway is finished, with the same passwords", async () => {
  seedDemoShop.mockRejectedValueOnce(new Error("out of\nink"));
  await expect(start()).rejects.toThrow("could not be seeded (out of ink). Start again");
  expect(await start({ isEmpty: false })).toBeDefined();
  const [first, second] = seedDemoShop.mock.calls;
  expect(second).toEqual(first);
});

test("a seeding that failed halfway can still be declined", async () => {
  seedDemoShop.mockRejectedValueOnce(new Error("out of ink"));
  await expect(start()).rejects.toThrow("out of ink");
  expect(await start({ isDeclined: true })).toBeUndefined();
  expect(await start()).toBeUndefined();
  expect(seedDemoShop).toHaveBeenCalledTimes(1);
});
