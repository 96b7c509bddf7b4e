import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { createLog } from "#platform/telemetry/log";
import { type Commerce, commerce, london } from "#test/commerce";
import { sellingDomains } from "#test/mobile";
import { type Shop, startShop } from "#test/shop";
import { openSupergraphFile } from "../../gateway/supergraph-file.js";

const whole = fs.readFileSync(new URL("../../gateway/supergraph.graphql", import.meta.url), "utf8");
const earlier = whole.replace(/(\ntype Order\b[\s\S]*?\n) {2}number: [^\n]*/, "$1  old: Int");
const folder = fs.mkdtempSync(join(tmpdir(), "stoa-test-"));
const file = join(folder, "supergraph.graphql");

let shop: Shop;
let store: Commerce;
let order: { id: string; number: number };

beforeAll(async () => {
  fs.writeFileSync(file, earlier);
  const environment = { STOA_SUPERGRAPH_FILE: file };
  shop = await startShop({ components: sellingDomains, environment });
  store = commerce(shop);
  await store.openForBusiness();
});

afterAll(async () => {
  await shop?.dispose();
  fs.rmSync(folder, { recursive: true });
});

/** Writes the file, and gives what the gateway said of it. */
async function offer(sdl: string) {
  const sha256 = createHash("sha256").update(sdl).digest("hex");
  const verdict = () => shop.logs.find((line) => line.sha256 === sha256)?.msg;
  fs.writeFileSync(file, sdl);
  await expect.poll(verdict).toBeDefined();
  return verdict();
}

function follow(selection: string) {
  const query = `subscription { ordersUpdated { ${selection} } }`;
  const updates = shop.subscribe(query, {}, shop.staffToken);
  onTestFinished(updates.close);
  return updates;
}

it("takes a new supergraph under load, for subscriptions too, and keeps open ones going", async () => {
  await expect(store.order("any", "number")).rejects.toThrow("Cannot query field");
  await expect(follow("number").next()).rejects.toMatchObject([
    { message: expect.stringContaining("Cannot query field") },
  ]);
  const item = await store.variant({ stock: 10 });
  const input = {
    cartId: await store.cart([[item, 1]]),
    idempotencyKey: "placed before the change",
    email: "guest@example.com",
    shippingAddress: london,
    payment: { provider: "test", token: "ok" },
  };
  await store.send("checkout", "CheckoutInput", input, "");
  const openBefore = follow("id");
  await openBefore.next();

  let verdict: string | undefined;
  async function browse() {
    while (!verdict) {
      expect(await store.stockOf(item)).toMatchObject({ available: 9 });
    }
  }
  await Promise.all([browse(), browse(), offer(whole).then((said) => (verdict = said))]);
  expect(verdict).toBe("supergraph replaced");

  order = await store.buy([[item, 1]]);
  expect(await store.order(order.id, "number")).toEqual({ number: order.number });
  expect(await openBefore.until(({ id }) => id === order.id)).toEqual({ id: order.id });
  const isIt = ({ number }) => number === order.number;
  expect(await follow("number").until(isIt)).toEqual({ number: order.number });
});

it.each([
  ["is empty", ""],
  ["is cut short", whole.slice(0, whole.length / 2)],
  ["is a plain schema", "type Query { name: String }"],
  ["names a type that it lacks", `${whole}\nextend type Query { lost: Missing }`],
])("keeps the last supergraph when the file %s", async (_fault, sdl) => {
  expect(await offer(sdl)).toBe("supergraph refused; keeping the last one");
  expect(await store.order(order.id, "number")).toEqual({ number: order.number });
});

it("outlasts the file's absence, and then takes a good one", async () => {
  fs.rmSync(file);
  await expect.poll(() => shop.logs.map(({ worker }) => worker)).toContain("supergraph");
  expect(await store.order(order.id, "number")).toEqual({ number: order.number });
  const laidOutOtherwise = earlier.replaceAll('@join__graph(name: "', '@join__graph(\nname: "');
  expect(await offer(laidOutOtherwise)).toBe("supergraph replaced");
  await expect(store.order(order.id, "number")).rejects.toThrow("Cannot query field");
});

it("does not start on a bad file, or beside extra subgraphs", async () => {
  const STOA_SUPERGRAPH_FILE = join(folder, "bad.graphql");
  const open = (more = {}) =>
    openSupergraphFile({ STOA_SUPERGRAPH_FILE, ...more }, createLog("silent"));
  await expect(open()).rejects.toThrow("STOA_SUPERGRAPH_FILE is not valid (ENOENT");
  fs.writeFileSync(STOA_SUPERGRAPH_FILE, "type Query { name: String }");
  await expect(open()).rejects.toThrow("STOA_SUPERGRAPH_FILE is not valid");
  await expect(open({ STOA_EXTRA_SUBGRAPHS: "a=http://127.0.0.1:1" })).rejects.toThrow("not both");
});
