import { afterAll, afterEach, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { createLog } from "#platform/telemetry/log";
import { signedInTab } from "#test/console";
import { graphqlClient } from "#test/graphql";
import { reservePorts } from "#test/ports";
import { type Shop, startShop } from "#test/shop";
import { startComponents } from "../../cli/components.js";
import { makeDeadLetter } from "./dead-letter.js";
import { healthIn, statusQuery } from "./status.js";

const replay = `mutation ($consumer: String, $eventId: String) {
  replayDeadLetters(consumer: $consumer, eventId: $eventId) {
    replayedCount
    userErrors { code field }
  }
}`;

let shop: Shop;

beforeAll(async () => {
  shop = await startShop({
    components: ["catalog", "loyalty"],
    apart: ["customers", "bff-web"],
    environment: { STOA_SKIP: "recommendations", STOA_LOG_LEVEL: "silent" },
  });
});
afterAll(() => shop?.dispose());
afterEach(() => vi.useRealTimers());

const status = () => shop.field(statusQuery, {}, shop.staffToken);
const health = async () => healthIn(await status());
const codeOf = ({ errors }) => errors?.[0].extensions.code;

function skipHours(hours: number) {
  const now = Date.now() + hours * 3_600_000;
  vi.useFakeTimers({ toFake: ["Date"], now, shouldAdvanceTime: true });
}

/** Another gateway, with some components beside it, until the test ends. */
async function startGateway(settings: object, beside: string[] = []) {
  const { port, release } = await reservePorts();
  onTestFinished(release);
  const environment = { ...shop.environment, STOA_PORT: String(port), ...settings };
  const names = ["gateway", ...beside];
  onTestFinished(await startComponents({ names, environment, log: createLog("silent") }));
  const client = graphqlClient(`http://127.0.0.1:${port}/graphql`);
  return () => client.graphql(statusQuery, {}, shop.staffToken);
}

it("finds components in its own process and in others, with no supervisor", async () => {
  await expect.poll(health).toMatchObject({
    "bff-web": "UP",
    "bff-mobile": "DOWN",
    gateway: "UP",
    catalog: "UP",
    customers: "UP",
    orders: "DOWN",
    recommendations: "SKIPPED",
    nats: "UP",
    postgres: "UP",
  });
  const { breakers } = await status();
  const callers = ["catalog", "loyalty", "gateway"];
  expect(breakers.filter(({ target, hop }) => target === "customers" && hop === "GRAPHQL")).toEqual(
    [{ callers, target: "customers", hop: "GRAPHQL", open: false }],
  );
});

it("counts instances, and looks behind a subgraph whose service runs elsewhere", async () => {
  const read = await startGateway(
    {
      STOA_CATALOG_URL: `${shop.urlOf("catalog")},${shop.urlOf("orders")}`,
      STOA_LOYALTY_RPC_URL: shop.urlOf("loyalty", "rpc"),
      STOA_REVIEWS_RPC_URL: shop.urlOf("reviews", "rpc"),
      STOA_NATS_URL: "",
    },
    ["loyalty", "reviews"],
  );
  await expect
    .poll(async () => (await read()).data.systemStatus.components)
    .toEqual(
      expect.arrayContaining(
        [
          { name: "catalog", health: "DEGRADED", problem: "Instances that work: 1 of 2." },
          { name: "loyalty", health: "UP" },
          { name: "reviews", health: "DOWN", problem: expect.stringContaining("its service") },
          { name: "nats", health: "UNKNOWN" },
        ].map((wanted) => expect.objectContaining(wanted)),
      ),
    );
});

it("names the setting that a gateway without keys lacks", async () => {
  const read = await startGateway({ STOA_PUBLIC_KEYS: "" });
  expect((await read()).errors[0].message).toContain("STOA_PUBLIC_KEYS");
});

it("lists a dead letter, and replays it once", async () => {
  const { isHandled } = await makeDeadLetter(shop, "refused");
  const { consumers, deadLetters } = await status();
  const [{ consumer, eventId, entityId }] = deadLetters;
  expect([consumer, entityId]).toEqual(["loyalty-award-points", "refused"]);
  expect(consumers.find(({ name }) => name === consumer).deadLetterCount).toBe(1);
  const send = (filter: object) => shop.field(replay, filter, shop.staffToken);
  expect(await send({ consumer, eventId })).toEqual({ replayedCount: 1, userErrors: [] });
  await expect.poll(isHandled).toBe(true);
  expect((await send({ eventId })).userErrors).toEqual([{ code: "NOT_FOUND", field: ["eventId"] }]);
  expect((await send({ consumer: "nobody" })).userErrors[0].field).toEqual(["consumer"]);
});

it("stays readable for an admin while customers is down, until their token expires", async () => {
  const [admin, viewer] = [await signedInTab(shop, "ADMIN"), await signedInTab(shop, "VIEWER")];
  expect(codeOf(await viewer.graphql(statusQuery))).toBe("FORBIDDEN");
  await shop.stop("customers");
  expect(healthIn((await admin.graphql(statusQuery)).data.systemStatus).customers).toBe("DOWN");
  skipHours(2);
  expect(codeOf(await admin.graphql(statusQuery))).toBe("UNAVAILABLE");
  expect(codeOf(await admin.graphql(replay))).toBe("UNAVAILABLE");
  expect(codeOf(await shop.graphql(statusQuery, {}, shop.staffToken))).toBe("UNAUTHENTICATED");
});
