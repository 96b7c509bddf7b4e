import { createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { createClient as createEventClient } from "graphql-sse";
import { createClient as createSocketClient } from "graphql-ws";
import pg from "pg";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { commerce } from "#test/commerce";
import { type Shop, startShop } from "#test/shop";
import {
  Health,
  HealthCheckResponse_ServingStatus as Status,
} from "../../proto/gen/grpc/health/v1/health_pb.js";

const group = ["catalog", "gateway"];
const titles = "{ products(first: 1) { nodes { title } } }";

let shop: Shop;
let title: string;

beforeAll(async () => {
  shop = await startShop({ components: ["catalog"] });
  ({ title } = await commerce(shop).variant());
});

afterAll(() => shop?.dispose());

function statusesOf(path: string) {
  const urls = [shop.urlOf("gateway"), shop.urlOf("catalog"), shop.urlOf("catalog", "rpc")];
  return Promise.all(urls.map(async (url) => (await fetch(new URL(path, url))).status));
}

function overGrpc(service) {
  return createClient(service, createGrpcTransport({ baseUrl: shop.urlOf("catalog", "rpc") }));
}

async function overEvents(query: string) {
  const client = createEventClient({ url: shop.urlOf("gateway"), retryAttempts: 0 });
  return (await client.iterate({ query }).next()).value;
}

/** Holds every listing in the database, until it is released. */
async function holdProducts() {
  const client = new pg.Client(shop.environment.STOA_CATALOG_DATABASE_URL);
  await client.connect();
  await client.query("begin; lock table listings");
  const waiting = `
    select from pg_stat_activity
    where datname = current_database() and wait_event_type = 'Lock'`;
  return {
    waiting: async () => (await shop.sql("catalog", waiting)).length,
    release: () => client.end(),
  };
}

it("is alive and ready on every port", async () => {
  expect(await statusesOf("/health")).toEqual([200, 200, 200]);
  expect(await statusesOf("/ready")).toEqual([200, 200, 200]);
});

it("finishes what is in flight on every transport, and refuses what comes later", async () => {
  const socket = createSocketClient({
    url: shop.urlOf("gateway").replace("http", "ws"),
    webSocketImpl: WebSocket,
    retryAttempts: 0,
    lazy: false,
    onNonLazyError() {},
  });
  const closed = new Promise((resolve) => socket.on("closed", resolve));
  const products = await holdProducts();
  // The gateway would merge reads that were the same.
  const inFlight = Promise.all([
    shop.field(titles).then(({ nodes }) => nodes),
    socket
      .iterate({ query: titles.replace("1", "2") })
      .next()
      .then(({ value }) => value.data.products.nodes),
    overEvents(titles.replace("1", "3")).then(({ data }) => data.products.nodes),
    ...[shop.rpc(CatalogService), overGrpc(CatalogService)].map(
      async (client) => (await client.listProducts({})).products,
    ),
  ]);
  await expect.poll(products.waiting).toBeGreaterThanOrEqual(5);

  const stopped = shop.stop("together");
  onTestFinished(() => shop.start("together", group));
  await expect.poll(() => statusesOf("/ready")).toEqual([503, 503, 503]);
  expect(await statusesOf("/health")).toEqual([200, 200, 200]);
  const refused = await shop.graphql(titles);
  expect(refused.errors[0].extensions.code).toBe("UNAVAILABLE");
  const refusal = await shop
    .rpc(CatalogService)
    .listProducts({})
    .catch((error) => error);
  expect(refusal.metadata.get("x-stoa-refused")).toBe("draining");

  await products.release();
  expect(await inFlight).toMatchObject(Array(5).fill([{ title }]));
  await stopped;
  expect(await closed).toMatchObject({ code: 1001 });
});

it("goes on serving for the delay, while it says that it is not ready", async () => {
  await shop.stop("together");
  shop.environment.STOA_DRAIN_DELAY_SECONDS = "5";
  await shop.start("together", group);
  const watch = overGrpc(Health).watch({})[Symbol.asyncIterator]();
  expect((await watch.next()).value.status).toBe(Status.SERVING);

  const stopped = shop.stop("together");
  expect((await watch.next()).value.status).toBe(Status.NOT_SERVING);
  expect(await statusesOf("/ready")).toEqual([503, 503, 503]);
  expect(await shop.field(titles)).toEqual({ nodes: [{ title }] });
  await stopped;
});
