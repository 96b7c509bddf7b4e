import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { createCallReader } from "#platform/limits/client";
import { requestLimitOf } from "#platform/limits/request-limit";
import { headersOf } from "#platform/rpc/call";
import { createLog } from "#platform/telemetry/log";
import { behindProxy, from, newAddress, postJson, tally } from "#test/clients";
import { graphqlClient } from "#test/graphql";
import { reservePorts } from "#test/ports";
import { type Shop, startShop } from "#test/shop";
import { startComponents } from "../../cli/components.js";

const query = "{ __typename }";
let shop: Shop;

beforeAll(async () => {
  const environment = { ...behindProxy, STOA_RATE_LIMIT_PER_MINUTE: "3" };
  shop = await startShop({ components: [], environment });
});
afterAll(() => shop.dispose());

async function statuses(
  times: number,
  headers: Record<string, string>,
  url = shop.urlOf("gateway"),
) {
  const seen = [];
  while (seen.length < times) {
    seen.push((await postJson(url, { query }, headers)).status);
  }
  return seen;
}

async function startGateway(changes: Record<string, string> = {}) {
  const { port, release } = await reservePorts();
  const environment = { ...shop.environment, ...changes, STOA_PORT: String(port) };
  const dispose = await startComponents({
    names: ["gateway"],
    environment,
    log: createLog("silent"),
  });
  onTestFinished(() => dispose().then(release));
  return `http://127.0.0.1:${port}/graphql`;
}

describe("the limit on requests", () => {
  it("answers 429 with Retry-After, to that client only", async () => {
    const client = from(newAddress());
    expect(await statuses(3, client)).toEqual([200, 200, 200]);
    const { status, retryAfter, body } = await postJson(shop.urlOf("gateway"), { query }, client);
    expect(status).toBe(429);
    expect(retryAfter).toBeGreaterThan(0);
    expect(body.errors).toMatchObject([{ extensions: { code: "RATE_LIMITED", retryAfter } }]);
    expect(await statuses(1, from(newAddress()))).toEqual([200]);
  });

  it.each(["text/event-stream", 'multipart/mixed;subscriptionSpec="1.0"'])(
    "covers %s",
    async (accept) => {
      const client = from(newAddress());
      await statuses(3, client);
      expect(await statuses(1, { ...client, accept })).toEqual([429]);
    },
  );

  it("counts each operation on a WebSocket", async () => {
    const send = async () => {
      const stream = graphqlClient(shop.urlOf("gateway")).subscribe(query);
      const result = await stream.next().catch((errors) => ({ errors }));
      await stream.close();
      return result.errors?.[0].extensions.code ?? "answered";
    };
    const outcomes = [await send(), await send(), await send(), await send()];
    expect(outcomes).toEqual(["answered", "answered", "answered", "RATE_LIMITED"]);
  });

  it("spares staff, but not customers or a token that only claims to be staff's", async () => {
    const bearing = (token: string) => ({
      ...from(newAddress()),
      authorization: `Bearer ${token}`,
    });
    const unsigned = shop.staffToken.replace(/[^.]+$/, "AAAA");
    expect(await statuses(4, bearing(shop.staffToken))).not.toContain(429);
    expect(await statuses(4, bearing(await shop.tokenFor("customer", "ana")))).toContain(429);
    expect(await statuses(4, bearing(unsigned))).toContain(429);
  });

  it("does not count again what a BFF hands on, unless its signature is wrong", async () => {
    const arrival = { socket: { remoteAddress: newAddress() }, headers: {} };
    const handedOn = (environment) => ({
      ...headersOf(createCallReader(environment, createLog("silent"))(arrival)),
      ...from(newAddress()),
    });
    expect(await statuses(4, handedOn(shop.environment))).not.toContain(429);
    expect(await statuses(4, handedOn({ STOA_SESSION_SECRET: "x".repeat(32) }))).toContain(429);
  });

  it("is shared between instances", async () => {
    const other = await startGateway();
    const spent = [];
    // Each round spends a new client here, and tries there one that was spent some rounds ago.
    async function round() {
      spent.push(from(newAddress()));
      await statuses(3, spent.at(-1));
      return spent.length > 8 ? statuses(1, spent.shift(), other) : [];
    }
    await expect.poll(round).toEqual([429]);
    expect(await statuses(1, from(newAddress()), other)).toEqual([200]);
  });

  it.each([
    ["development", false],
    ["production", true],
  ])("by default, in %s, limits loopback: %s", async (mode, isLimited) => {
    const limit = requestLimitOf({ environment: {}, settings: { STOA_MODE: mode } });
    const flood = async (source: string) => {
      const call = { client: { address: newAddress(), source } };
      const outcomes = await Promise.allSettled(Array.from({ length: 6000 }, () => limit(call)));
      return tally(outcomes.map(({ status }) => status));
    };
    expect("rejected" in (await flood("loopback"))).toBe(isLimited);
    const { fulfilled, rejected } = await flood("network");
    expect(fulfilled).toBeGreaterThanOrEqual(3000);
    expect(rejected).toBeGreaterThan(0);
  });

  it("goes on alone while NATS is down", async () => {
    await shop.stopNats();
    expect(await statuses(4, from(newAddress()))).toEqual([200, 200, 200, 429]);
  });
});
