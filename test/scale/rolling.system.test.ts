import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { type Dispose, startAll } from "#platform/runtime/dispose";
import { commerce } from "#test/commerce";
import { buildTimeoutMs } from "#test/go";
import { graphqlClient } from "#test/graphql";
import { mobileApp } from "#test/mobile";
import { browser } from "#test/web";
import { backends } from "../observability/observed-shop.js";
import { domains, groups, sides, startTwoOfEverything } from "./two-of-everything.js";

const stock = 100_000;
// These only end a test that hangs.
const patience = { timeout: 240_000, interval: 500 };
const testTimeoutMs = 600_000;

let shop: Awaited<ReturnType<typeof startTwoOfEverything>>;
let dispose: Dispose;
let item: { id: string; productId: string };
const orderIds = [];

beforeAll(async () => {
  dispose = await startAll(async (onDispose) => {
    shop = await startTwoOfEverything(onDispose);
  });
  await storeAt(0).openForBusiness();
  item = await storeAt(1).variant({ stock });
}, buildTimeoutMs);

afterAll(() => dispose?.());

function storeAt(side: number) {
  return commerce({ ...graphqlClient(shop.urlOf("gateway", side)), staffToken: shop.staffToken });
}

/**
 * Shoppers at all three front doors, who never send a request twice. As behind a load balancer,
 * each request goes to an instance whose `/ready` has just passed.
 */
function startLoad() {
  const load = { failures: [], journeys: 0, stop };
  let isStopped = false;
  let turn = 0;

  async function readySide(name: string) {
    turn += 1;
    const side = turn % 2;
    return (await shop.isReady(name, side)) ? side : 1 - side;
  }

  const gateway = async () => graphqlClient(shop.urlOf("gateway", await readySide("gateway")));
  const store = commerce({
    field: async (...request) => (await gateway()).field(...request),
    mutate: async (...request) => (await gateway()).mutate(...request),
    staffToken: shop.staffToken,
  });

  async function buy() {
    const { order, userErrors } = await store.checkout(await store.cart([[item, 1]]));
    expect(userErrors).toEqual([]);
    orderIds.push(order.id);
    load.journeys += 1;
  }

  async function useWeb() {
    const web = browser(shop.urlOf("bff-web", await readySide("bff-web")));
    expect((await web.ask("addToCart", { variantId: item.id })).userErrors).toEqual([]);
  }

  async function useApp() {
    const app = mobileApp(shop.urlOf("bff-mobile", await readySide("bff-mobile")));
    expect(await app("CreateCart")).toMatchObject({ userErrors: [] });
  }

  // A first review has Go call catalog.
  async function reviews() {
    const input = `{ productId: "${item.productId}", rating: 5 }`;
    const query = `mutation { writeReview(input: ${input}) { userErrors { code } } }`;
    const token = await shop.newCustomerToken();
    expect(await (await gateway()).field(query, {}, token)).toEqual({ userErrors: [] });
  }

  async function recommendations() {
    expect(await (await gateway()).field("{ bestSellers { id } }")).toBeInstanceOf(Array);
  }

  const inOtherLanguages = backends.map((name) => ({ reviews, recommendations })[name]);
  const shoppers = [buy, buy, useWeb, useApp, ...inOtherLanguages].map(async (journey) => {
    while (!isStopped) {
      await journey().catch((error) => load.failures.push(`${journey.name}: ${error}`));
    }
  });

  async function stop() {
    isStopped = true;
    await Promise.all(shoppers);
  }

  onTestFinished(stop);
  return load;
}

async function untilMoreAreSold(load) {
  const wanted = load.journeys + 2;
  await expect.poll(() => load.journeys >= wanted || load.failures.length > 0, patience).toBe(true);
  expect(load.failures).toEqual([]);
}

/** Every event in an outbox that a consumer listens for, and that is not in its inbox. */
async function unhandledEvents() {
  const emitting = domains.filter((name) => name !== "recommendations");
  const outboxes = emitting.map((name) =>
    shop.sql(name, "select event_id::text, type from outbox"),
  );
  const events = (await Promise.all(outboxes)).flat();
  const missing = [];
  let expected = 0;
  for (const { name, config, num_pending, num_ack_pending } of await shop.cluster.consumers()) {
    const domain = name.split("-")[0];
    // It keeps no record of an event that changes nothing, such as a guest's order.
    if (domain === "reviews") {
      missing.push(...(num_pending + num_ack_pending > 0 ? [name] : []));
      continue;
    }
    const rows = await shop.sql(domain, "select consumer, event_id::text from inbox");
    const handled = new Set(rows.map((row) => `${domain}-${row.consumer} ${row.event_id}`));
    const subjects = config.filter_subjects;
    const due = events.filter(({ type }) => subjects.includes(`${type}.*`));
    expected += due.length;
    missing.push(
      ...due.map(({ event_id }) => `${name} ${event_id}`).filter((key) => !handled.has(key)),
    );
  }
  const { messages } = (await shop.cluster.stream()).state;
  return {
    missing,
    isEveryOrderHeard: expected >= orderIds.length,
    areAllStored: messages >= events.length,
  };
}

async function expectAllSettled() {
  const statuses = () =>
    shop.sql("orders", "select id, lower(status) as status from orders order by id");
  const confirmed = orderIds.toSorted().map((id) => ({ id, status: "confirmed" }));
  await expect.poll(statuses, patience).toEqual(confirmed);
  expect(await storeAt(0).stockOf(item)).toMatchObject({ available: stock - orderIds.length });
  const whole = { missing: [], isEveryOrderHeard: true, areAllStored: true };
  await expect.poll(unhandledEvents, patience).toEqual(whole);
  expect(shop.logged('"level":50')).toEqual([]);
}

it("fails no request while every instance restarts in turn", {
  timeout: testTimeoutMs,
}, async () => {
  const load = startLoad();
  await untilMoreAreSold(load);
  for (const side of sides) {
    await Promise.all(groups.map((group) => shop.restart(group, side)));
    await untilMoreAreSold(load);
  }
  await load.stop();
  expect(load.failures).toEqual([]);
  await expectAllSettled();
});

it("loses no event when the stream's leader is killed", { timeout: testTimeoutMs }, async () => {
  const load = startLoad();
  await untilMoreAreSold(load);
  const { config, cluster } = await shop.cluster.stream();
  expect(config.num_replicas).toBe(3);
  await shop.cluster.kill(cluster.leader);
  const leader = async () => (await shop.cluster.stream()).cluster.leader || cluster.leader;
  await expect.poll(leader, patience).not.toBe(cluster.leader);
  await untilMoreAreSold(load);
  await load.stop();
  expect(load.failures).toEqual([]);
  await expectAllSettled();
});
