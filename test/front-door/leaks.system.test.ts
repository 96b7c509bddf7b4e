import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { times } from "#test/commerce";
import type { Shop } from "#test/shop";
import { type Sent, transports } from "./clients.js";
import { startSecondInstance, startSellingShop } from "./order-streams.js";
import { startRelay } from "./relay.js";

let shop: Shop;
let requests: Sent[];

beforeAll(async () => {
  const selling = await startSellingShop();
  shop = selling.shop;
  const { id } = await selling.store.buy([[selling.item, 1]]);
  requests = [`orderUpdated(id: "${id}")`, "ordersUpdated"].map((field) => ({
    query: `subscription { ${field} { id payment { status } } }`,
    token: shop.staffToken,
  }));
});

afterAll(() => shop?.dispose());

/** Counts the subscriptions to orders that NATS holds, from what was sent to it. */
function listening(connections: string[]): number {
  return connections.flatMap((sent) => {
    const ended = new Set([...sent.matchAll(/UNSUB (\d+)\r\n/g)].map(([, id]) => id));
    const started = [...sent.matchAll(/SUB stoa\.orders\.\S+ (\d+)\r\n/g)];
    return started.filter(([, id]) => !ended.has(id));
  }).length;
}

const handles = (kind: string) =>
  process.getActiveResourcesInfo().filter((name) => name === kind).length;

/** Counts the connections to a port that are open and were used. fetch also opens spare ones. */
function watchConnections(url: string): () => number {
  const sockets = [];
  const port = Number(new URL(url).port);
  const note = ({ socket }) => socket.localPort === port && sockets.push(socket);
  subscribe("net.server.socket", note);
  onTestFinished(() => void unsubscribe("net.server.socket", note));
  return () => sockets.filter(({ destroyed, bytesRead }) => !destroyed && bytesRead > 0).length;
}

// To start curl costs far more than a subscription, and it takes graphql-sse's way in the server.
const inProcess = transports.filter(({ name }) => !name.startsWith("curl"));

async function turns(count: number) {
  for (let turn = 0; turn < count; turn++) {
    await new Promise(setImmediate);
  }
}

it.each([
  ["in one process", [["orders", "gateway"]]],
  ["apart", [["orders"], ["gateway"]]],
])("leaves nothing open after 500 dropped subscriptions, with orders %s", async (_name, groups) => {
  const nats = await startRelay(shop.environment.STOA_NATS_URL);
  onTestFinished(nats.dispose);
  const instance = await startSecondInstance(shop, groups, { STOA_NATS_URL: nats.url });
  onTestFinished(instance.dispose);
  const connections = watchConnections(instance.url);
  const open = (index: number, clients = transports) =>
    clients[index % clients.length].open(instance.url, requests[index % requests.length]);

  // These fill the pools, and show that the count sees a subscription when there is one.
  const held = await times(20, async (index) => open(index));
  await expect.poll(() => listening(nats.sent())).toBe(20);
  expect(connections()).toBe(20);
  for (const stream of held) {
    stream.close();
  }
  await expect.poll(() => listening(nats.sent())).toBe(0);
  const before = { timers: handles("Timeout"), sockets: handles("TCPSocketWrap") };

  for (let round = 0; round < 25; round++) {
    await times(20, async (index) => {
      const stream = open(index, round === 24 ? transports : inProcess);
      // Half are dropped at some point on the way in, and half once they have an event.
      await (index < 10 ? turns(round) : stream.firstHeard);
      expect(stream.errors).toEqual([]);
      stream.close();
    });
  }

  await expect.poll(() => listening(nats.sent())).toBe(0);
  await expect.poll(() => handles("Timeout")).toBeLessThanOrEqual(before.timers);
  await expect.poll(connections).toBe(0);
  // Pools keep idle connections for a minute, and may have grown by a round's worth at both ends.
  await expect.poll(() => handles("TCPSocketWrap")).toBeLessThanOrEqual(before.sockets + 40);
});
