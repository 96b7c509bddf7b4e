import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { OrderChangedSchema } from "#proto/orders/v1/order_pb";
import { OrdersService } from "#proto/orders/v1/orders_pb";
import { type Commerce, commerce, times } from "#test/commerce";
import { graphqlClient } from "#test/graphql";
import type { Shop } from "#test/shop";
import { examples } from "../../gateway/examples.js";
import { type Sent, transports } from "./clients.js";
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

const queries = [
  `subscription ($id: ID!) { orderUpdated(id: $id) { ${fields} } }`,
  `subscription { ordersUpdated { ${fields} } }`,
];

const statesOf = ({ values }, id) => values.filter((order) => order.id === id);

function openEach(url: string, sent: Sent, chosen = transports) {
  return chosen.map((transport) => Object.assign(transport.open(url, sent), { transport }));
}

/** Waits until every stream's last word on the order matches, and checks how it got there. */
async function expectToEndOn(streams, id, state) {
  for (const stream of streams) {
    const { errors, transport } = stream;
    await expect
      .poll(() => ({ errors, last: statesOf(stream, id).at(-1) }), { message: transport.name })
      .toMatchObject({ errors: [], last: state });
    expect(isRising(statesOf(stream, id).map(({ version }) => version)), transport.name).toBe(true);
  }
}

/** Opens both subscriptions on a new order, over every transport. */
async function follow(url = shop.urlOf("gateway")) {
  const { id } = await store.buy([[item, 1]]);
  const sent = { variables: { id }, token: shop.staffToken };
  const openAll = (chosen = transports) =>
    queries.flatMap((query) => openEach(url, { ...sent, query }, chosen));
  const streams = openAll();
  await expectToEndOn(streams, id, { status: "CONFIRMED" });
  return { id, streams, openAll };
}

describe("over every transport", () => {
  it("resolves the fields of other subgraphs afresh for each event", async () => {
    const { id, streams } = await follow();
    await expectToEndOn(streams, id, { shipments: [] });
    await store.ship(id, { trackingNumber: "T1" });
    await expectToEndOn(streams, id, { status: "SHIPPED", shipments: [{ trackingNumber: "T1" }] });
  });

  it("hears a change that was made on another instance of orders", async () => {
    const { id, streams } = await follow(second.url);
    await store.cancel(id);
    await expectToEndOn(streams, id, { status: "CANCELLED" });
  });

  it("ends on the current state after a reconnect", async () => {
    const relay = await startRelay(shop.urlOf("gateway"));
    onTestFinished(relay.dispose);
    const { id, streams, openAll } = await follow(relay.url);
    relay.stall();
    await store.cancel(id);
    await store.until(id, ({ status }) => status === "CANCELLED");
    relay.cut();
    const resumed = streams.filter(({ transport }) => transport.reconnects);
    const reopened = openAll(transports.filter(({ reconnects }) => !reconnects));
    await expectToEndOn([...resumed, ...reopened], id, { status: "CANCELLED" });
  });

  it("gives a customer their own orders only", async () => {
    const { token } = await store.customer();
    const streams = openEach(shop.urlOf("gateway"), { query: examples.at(-1).query, token });
    await store.buy([[item, 1]]);
    const { number } = await store.buy([[item, 1]], { token });
    for (const { values, transport } of streams) {
      const message = transport.name;
      await expect
        .poll(() => values.at(-1), { message })
        .toMatchObject({ number, status: "CONFIRMED" });
      expect(new Set(values.map((order) => order.number)), message).toEqual(new Set([number]));
    }
  });

  it("ends a stream with UNAUTHENTICATED when its token expires", async () => {
    const { id } = await store.buy([[item, 1]]);
    const sent = { variables: { id }, token: await shop.tokenFor("staff", "operator", 2) };
    const streams = queries.flatMap((query) => openEach(shop.urlOf("gateway"), { ...sent, query }));
    await expect.poll(() => streams.every(({ hasEnded }) => hasEnded)).toBe(true);
    expect(streams.map(({ codes }) => codes)).toEqual(streams.map(() => ["UNAUTHENTICATED"]));
  });

  it("ends on the current state after orders restarts", async () => {
    const { id, streams } = await follow();
    await shop.stop("orders");
    const elsewhere = commerce({ ...graphqlClient(second.url), staffToken: shop.staffToken });
    await elsewhere.cancel(id);
    await shop.start("orders");
    await expectToEndOn(streams, id, { status: "CANCELLED" });
  });

  it("ends on the current state after NATS restarts", async () => {
    const { id, streams } = await follow();
    await shop.stopNats();
    await store.cancel(id);
    await shop.startNats();
    await expectToEndOn(streams, id, { status: "CANCELLED" });
  });

  it("gives a stalled reader the last state of every order, and not every state", async () => {
    const relay = await startRelay(shop.urlOf("gateway"));
    onTestFinished(relay.dispose);
    // Its events are large, so that few of them fill the sockets' buffers.
    const variants = [{ prices: [{ amount: "1.00", currency: "USD" }] }];
    const input = { title: "Wordy", descriptionHtml: "word ".repeat(10_000), variants };
    const selection = "product { variants { id } }";
    const { product } = await store.asStaff("createProduct", "ProductInput", input, selection);
    const copies = [..."abcdefgh"].map((alias) => `${alias}: descriptionHtml`).join(" ");
    const query = `subscription {
      ordersUpdated { id version status lines { variant { product { ${copies} } } } }
    }`;
    const { id: wordyId } = await store.buy([[product.variants[0], 1]]);
    const streams = openEach(relay.url, { query, token: shop.staffToken });
    await expectToEndOn(streams, wordyId, { status: "CONFIRMED" });
    const service = shop.rpc(OrdersService, shop.staffToken);
    const [wordy] = (await service.batchGetOrders({ ids: [wordyId] })).orders;
    const announce = (version: number) =>
      shop.publish(OrderChangedSchema, wordyId, { order: { ...wordy, version } });

    const resume = relay.stall();
    // More than the sockets and the gateway's credit hold, so that what follows has to wait.
    for (let count = 1; count <= 48; count++) {
      await announce(wordy.version + count);
    }
    const orders = await times(2, () => store.buy([[item, 1]]));
    // As many as the service keeps for a reader, so that the events of those orders are dropped.
    await times(64, () => announce(wordy.version));
    resume();

    for (const { id, version } of orders) {
      await expectToEndOn(streams, id, await store.order(id, "version status"));
      for (const stream of streams) {
        expect(statesOf(stream, id).length, stream.transport.name).toBeLessThan(version);
      }
    }
  });
});
