import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { commerce } from "#test/commerce";
import { type ConsoleTab, signedInTab } from "#test/console";
import { type GraphqlClient, graphqlClient } from "#test/graphql";
import { launchShop, type Shop } from "#test/launcher";
import { healthIn, statusQuery } from "./status.js";

let shop: Shop;
let gateway: GraphqlClient & { staffToken: string };
let admin: ConsoleTab;

beforeAll(async () => {
  const environment = { STOA_SKIP: "notifications,reviews,recommendations" };
  shop = await launchShop({ split: true, empty: true, environment });
  const { url } = await shop.component("bff-web");
  gateway = {
    ...graphqlClient((await shop.component("gateway")).url),
    staffToken: shop.staffToken,
  };
  admin = await signedInTab({ ...gateway, urlOf: () => url }, "ADMIN");
}, 300_000);
afterAll(() => shop?.stop());

const status = async () => (await admin.graphql(statusQuery)).data.systemStatus;
const health = async () => healthIn(await status());

async function freeze(name: string) {
  const { pid } = await shop.component(name);
  process.kill(pid, "SIGSTOP");
  onTestFinished(() => void process.kill(pid, "SIGCONT"));
}

it("agrees with stoa status", async () => {
  const states = (await shop.status()).components.map(({ name, state }) => [
    name,
    state.toUpperCase(),
  ]);
  await expect.poll(health).toEqual(Object.fromEntries(states));
});

it("answers while customers, orders and NATS are frozen, and shows what that does", async () => {
  await Promise.all(["customers", "orders", "nats"].map(freeze));
  await commerce(gateway).variant();
  await admin.graphql("{ orders { nodes { id } } }");
  await expect
    .poll(health)
    .toMatchObject({ customers: "DOWN", orders: "DOWN", nats: "DOWN", catalog: "UP" });
  const { components, breakers, consumers, deadLetters } = await status();
  expect([consumers, deadLetters]).toEqual([null, null]);
  expect(components.find(({ name }) => name === "catalog").outboxAgeSeconds).toBeGreaterThan(1);
  expect(breakers).toContainEqual({
    callers: ["gateway"],
    target: "orders",
    hop: "GRAPHQL",
    open: true,
  });
});

it("shows PostgreSQL going, and everything coming back", async () => {
  await shop.stoa("stop", "postgres");
  await expect.poll(health).toMatchObject({ postgres: "DOWN", catalog: "DOWN", nats: "UP" });
  await shop.stoa("start", "postgres");
  await expect
    .poll(async () => new Set(Object.values(await health())))
    .toEqual(new Set(["UP", "SKIPPED"]));
});
