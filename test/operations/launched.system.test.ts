import { afterAll, beforeAll, expect, it } from "vitest";
import { launchShop, type Shop } from "#test/launcher";

let shop: Shop;

beforeAll(async () => {
  shop = await launchShop({ environment: { STOA_SKIP: "loyalty,reviews,recommendations" } });
});
afterAll(() => shop?.stop());

it("finds the services of a launched shop by its data directory", async () => {
  const { code, stdout } = await shop.stoa("verify", "--json");
  const { checks } = JSON.parse(stdout);
  const named = (wanted: string) => checks.find(({ name }) => name === wanted);
  expect(code, stdout).toBe(0);
  expect(named("stock-levels").checked).toBeGreaterThan(0);
  expect(named("order-points").state).toBe("skipped");
  expect(await shop.stoa("events", "republish", "reviews")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("reviews is unavailable."),
  });
});

it("finds its NATS the same way", async () => {
  const { consumers, deadLetters } = JSON.parse((await shop.stoa("events", "--json")).stdout);
  expect(consumers.map(({ name }) => name)).toContain("orders-customers");
  expect(deadLetters).toEqual([]);
});
