import { makeExecutableSchema } from "@graphql-tools/schema";
import { describe, expect, it, onTestFinished } from "vitest";
import { graphOf } from "#platform/graphql/graph-of";
import { newCall, remainingMs } from "#platform/rpc/call";
import { metricsOf } from "#platform/telemetry/metrics";
import { startSampleDoor } from "../front-door/sample-door.js";

const typeDefs = `
  type Query { left: Int, wait: Boolean, checkoutPreview: Boolean, cutOnce: Boolean }
  type Mutation { wait: Boolean, touch: Boolean, cutOnce: Boolean }
`;

async function startDoor(environment = {}) {
  const waiting = [];
  let cuts = 0;
  const wait = (_root, _args, { call }) =>
    new Promise((resolve) => waiting.push({ call, finish: () => resolve(true) }));
  const cutOnce = (_root, _args, { request }) => cuts++ > 0 || !request.socket.destroy();
  const left = (_root, _args, { call }) => remainingMs(call);
  const resolvers = {
    Query: { wait, cutOnce, left, checkoutPreview: () => true },
    Mutation: { wait, cutOnce, touch: () => true },
  };
  const door = await startSampleDoor({
    environment,
    source: { schema: makeExecutableSchema({ typeDefs, resolvers }) },
    createContext: ({ call, request }) => ({ call, request }),
  });
  const finishAll = () => waiting.splice(0).map(({ finish }) => finish());
  onTestFinished(() => void finishAll());
  const post = (query: string, headers = {}, signal = undefined) =>
    fetch(door.url, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body: JSON.stringify({ query }),
      signal,
    });
  return { ...door, post, waiting, finishAll };
}

describe("the deadline", () => {
  it.each([
    [{}, 600_000],
    [{ "x-stoa-timeout-ms": "300000" }, 300_000],
    [{ "x-stoa-timeout-ms": "900000" }, 600_000],
  ])("with the headers %j is %i ms", async (headers, expected) => {
    const door = await startDoor({ STOA_REQUEST_TIMEOUT_SECONDS: "600" });
    const { data } = await (await door.post("{ left }", headers)).json();
    expect(Math.ceil(data.left / 60_000) * 60_000).toBe(expected);
  });

  it.each(["0", "-1", "1.5", "soon"])("cannot be %s", async (value) => {
    const response = await (await startDoor()).post("{ left }", { "x-stoa-timeout-ms": value });
    expect(response.status).toBe(400);
    expect(await response.text()).toContain("x-stoa-timeout-ms");
  });

  it("shrinks by a fifth on its way to the next graph", async () => {
    const door = await startDoor({ STOA_REQUEST_TIMEOUT_SECONDS: "600" });
    const graph = await graphOf(door.otherHost, "gateway");
    const call = newCall({ deadline: Date.now() + 300_000 });
    const { data } = await graph.execute({ query: "{ left }" }, call);
    expect(Math.ceil(data.left / 60_000)).toBe(4);
  });
});

describe("a caller who goes", () => {
  it("cancels a query, but not a mutation", async () => {
    const door = await startDoor();
    const caller = new AbortController();
    for (const [index, query] of ["mutation { wait }", "{ wait }"].entries()) {
      door.post(query, {}, caller.signal).catch(() => {});
      await expect.poll(() => door.waiting).toHaveLength(index + 1);
    }
    caller.abort();
    await expect.poll(() => door.waiting[1].call.signal.aborted).toBe(true);
    expect(door.waiting[0].call.signal).toBeUndefined();
  });
});

describe("a connection that is cut after the request was sent", () => {
  it("costs a query nothing", async () => {
    const graph = await graphOf((await startDoor()).otherHost, "gateway");
    expect(await graph.execute({ query: "{ cutOnce }" }, newCall())).toEqual({
      data: { cutOnce: true },
    });
  });

  it("fails a mutation, which is not sent again, and leaves the breaker closed", async () => {
    const { otherHost } = await startDoor();
    const graph = await graphOf(otherHost, "gateway");
    const sent = graph.execute({ query: "mutation { cutOnce }" }, newCall());
    await expect(sent).rejects.toThrow("gateway is unavailable.");
    expect(await metricsOf(otherHost).registry.metrics()).toContain(
      'stoa_circuit_breaker_open{target="gateway",hop="graphql"} 0',
    );
  });
});

describe("overload", () => {
  it("sheds browsing first, then everything, and recovers", async () => {
    const door = await startDoor({ STOA_MAX_CONCURRENT_OPERATIONS: "2" });
    const statuses = async () => [
      (await door.post("{ left }")).status,
      (await door.post("{ checkoutPreview }")).status,
      (await door.post("mutation { touch }")).status,
    ];
    const held = [door.post("{ wait }")];
    await expect.poll(() => door.waiting).toHaveLength(1);
    expect(await statuses()).toEqual([503, 200, 200]);
    held.push(door.post("mutation { wait }"));
    await expect.poll(() => door.waiting).toHaveLength(2);
    expect(await statuses()).toEqual([503, 503, 503]);
    door.finishAll();
    await Promise.all(held);
    expect(await statuses()).toEqual([200, 200, 200]);
  });

  it("says when to come back on every transport", async () => {
    const door = await startDoor({ STOA_MAX_CONCURRENT_OPERATIONS: "2" });
    const held = door.post("{ wait }");
    await expect.poll(() => door.waiting).toHaveLength(1);
    for (const accept of ["application/json", "text/event-stream"]) {
      const { status, headers } = await door.post("{ left }", { accept });
      expect([status, headers.get("retry-after")]).toEqual([503, expect.stringMatching(/^[123]$/)]);
    }
    const socket = door.subscribe("{ left }");
    const extensions = { code: "UNAVAILABLE", retryAfter: expect.any(Number) };
    await expect(socket.next()).rejects.toMatchObject([{ extensions }]);
    await socket.close();
    door.finishAll();
    await held;
  });
});
