import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { type Commerce, commerce, times } from "#test/commerce";
import { graphqlClient } from "#test/graphql";
import type { Shop } from "#test/shop";
import { examples } from "../../gateway/examples.js";
import { transports } from "./clients.js";
import { isRising, startSecondInstance, startSellingShop } from "./order-streams.js";
import { startRelay } from "./relay.js";

let shop: Shop;
let store: Commerce;
let item: { id: string };
let second: Awaited<ReturnType<typeof startSecondInstance>>;

beforeAll(async () => {
  ({ shop, store, item } = await startSellingShop());
  second = await startSecondInstance(shop, [["orders", "gateway"]]);
});

afterAll(async () => {
  await second?.dispose();
  await shop?.dispose();
});

const fields = "id version status shipments { trackingNumber }";

const subscriptions = [
  {
    field: "orderUpdated",
    query: `subscription ($id: ID!) { orderUpdated(id: $id) { ${fields} } }`,
  },
  { field: "ordersUpdated", query: `subscription { ordersUpdated { ${fields} } }` },
];

const statesOf = ({ values }, id) => values.filter((order) => order.id === id);

/** Waits until every stream's last word on the order matches, and checks how it got there. */
async function expectToEndOn(streams, id, state) {
  for (const stream of streams) {
    await expect.poll(() => statesOf(stream, id).at(-1)).toMatchObject(state);
    expect(isRising(statesOf(stream, id).map(({ version }) => version))).toBe(true);
    expect(stream.errors).toEqual([]);
  }
}

/** Opens both subscriptions on a new order. */
async function follow(opens, url = shop.urlOf("gateway"), token = shop.staffToken) {
  const { id } = await store.buy([[item, 1]]);
  const openAll = () =>
    opens.flatMap((open) =>
      subscriptions.map(({ query }) => open(url, { query, variables: { id }, token })),
    );
  const streams = openAll();
  await expectToEndOn(streams, id, { status: "CONFIRMED" });
  return { id, streams, openAll };
}

describe.each(transports)("over $name", ({ open, reconnects }) => {
  it("resolves the fields of other subgraphs afresh for each event", async () => {
    const { id, streams } = await follow([open]);
    await expectToEndOn(streams, id, { shipments: [] });
    await store.ship(id, { trackingNumber: "T1" });
    await expectToEndOn(streams, id, { status: "SHIPPED", shipments: [{ trackingNumber: "T1" }] });
  });

  it("hears a change that was made on another instance of orders", async () => {
    const { id, streams } = await follow([open], second.url);
    await store.cancel(id);
    await expectToEndOn(streams, id, { status: "CANCELLED" });
  });

  it("ends on the current state after a reconnect", async () => {
    const relay = await startRelay(shop.urlOf("gateway"));
    onTestFinished(relay.dispose);
    const { id, streams, openAll } = await follow([open], relay.url);
    relay.stall();
    await store.cancel(id);
    await store.until(id, ({ status }) => status === "CANCELLED");
    relay.cut();
    await expectToEndOn(reconnects ? streams : openAll(), id, { status: "CANCELLED" });
  });

  it("gives a customer their own orders only", async () => {
    const { token } = await store.customer();
    const stream = open(shop.urlOf("gateway"), { query: examples.at(-1).query, token });
    await store.buy([[item, 1]]);
    const { number } = await store.buy([[item, 1]], { token });
    await expect.poll(() => stream.values.at(-1)).toMatchObject({ number, status: "CONFIRMED" });
    expect(new Set(stream.values.map((order) => order.number))).toEqual(new Set([number]));
  });
});

describe("over every transport at once", () => {
  const opens = transports.map(({ open }) => open);

  it("ends a stream with UNAUTHENTICATED when its token expires", async () => {
    const { id } = await store.buy([[item, 1]]);
    const token = await shop.tokenFor("staff", "operator", 5);
    const streams = opens.flatMap((open) =>
      subscriptions.map(({ field }) => {
        const query = `subscription { ${field === "orderUpdated" ? `${field}(id: "${id}")` : field} { id } }`;
        return open(shop.urlOf("gateway"), { query, token });
      }),
    );
    await expect.poll(() => streams.every(({ hasEnded }) => hasEnded)).toBe(true);
    expect(streams.map(({ codes }) => codes)).toEqual(streams.map(() => ["UNAUTHENTICATED"]));
  });

  it("ends on the current state after orders restarts", async () => {
    const { id, streams } = await follow(opens);
    await shop.stop("orders");
    const elsewhere = commerce({ ...graphqlClient(second.url), staffToken: shop.staffToken });
    await elsewhere.cancel(id);
    await shop.start("orders");
    await expectToEndOn(streams, id, { status: "CANCELLED" });
  });

  it("ends on the current state after NATS restarts", async () => {
    const { id, streams } = await follow(opens);
    await shop.stopNats();
    await store.cancel(id);
    await shop.startNats();
    await expectToEndOn(streams, id, { status: "CANCELLED" });
  });

  it("gives a stalled reader the last state of every order, and not every state", async () => {
    const relay = await startRelay(shop.urlOf("gateway"));
    onTestFinished(relay.dispose);
    // The first events are large, so that few of them fill the sockets' buffers.
    const variants = [{ prices: [{ amount: "1.00", currency: "USD" }] }];
    const input = { title: "Wordy", descriptionHtml: "word ".repeat(10_000), variants };
    const selection = "product { variants { id } }";
    const { product } = await store.asStaff("createProduct", "ProductInput", input, selection);
    const copies = [..."abcdefgh"].map((alias) => `${alias}: descriptionHtml`).join(" ");
    const query = `subscription {
      ordersUpdated { id version status lines { variant { product { ${copies} } } } }
    }`;
    const { id: first } = await store.buy([[item, 1]]);
    const streams = opens.map((open) => open(relay.url, { query, token: shop.staffToken }));
    await expectToEndOn(streams, first, { status: "CONFIRMED" });

    const resume = relay.stall();
    const orders = await times(8, () => store.buy([[product.variants[0], 1]]));
    while (orders.length < 56) {
      orders.push(...(await times(8, () => store.buy([[item, 1]]))));
    }
    resume();

    for (const { id } of orders) {
      await expectToEndOn(streams, id, await store.order(id, "version status"));
    }
    const changes = orders.reduce((total, { version }) => total + version, 0);
    for (const stream of streams) {
      expect(orders.flatMap(({ id }) => statesOf(stream, id)).length).toBeLessThan(changes);
    }
  });
});
