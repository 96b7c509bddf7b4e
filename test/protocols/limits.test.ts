import * as http from "node:http";
import * as http2 from "node:http2";
import { setTimeout as delay } from "node:timers/promises";
import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { rateLimited, retryAfterOf } from "#platform/limits/rate-limited";
import { newCall } from "#platform/rpc/call";
import { createClient } from "#platform/rpc/client";
import { refusal, refuse, violationsOf } from "#platform/rpc/refusal";
import { createRemoteChannel } from "#platform/rpc/remote-channel";
import { serveRpc } from "#platform/rpc/server";
import { protocols } from "#platform/rpc/settings";
import { openTransport } from "#platform/rpc/transport";
import { ViolationSchema } from "#proto/common/v1/violation_pb";
import { OrdersService } from "#proto/orders/v1/orders_pb";
import { reservePorts } from "#test/ports";
import { listenOnLoopback } from "./servers.js";

const { cancelOrder } = OrdersService.method;
const dayMs = 86_400_000;

async function serve(answer) {
  const { port, release } = await reservePorts();
  const stop = await serveRpc({
    service: OrdersService,
    channel: {
      unary: async (method, input, call) => create(method.output, await answer(input, call)),
    },
    address: { host: "127.0.0.1", port },
    readCall: () => newCall(),
  });
  onTestFinished(() => stop().then(release));
  return `http://127.0.0.1:${port}`;
}

function dial(url: string, protocol) {
  const channel = createRemoteChannel({ domain: "orders", url, protocol, tls: {} });
  onTestFinished(channel.dispose);
  const orders = createClient(OrdersService, channel);
  return (id = "a", call = {}) => orders.cancelOrder({ id }, newCall(call));
}

const failureOf = (reply) => reply.then(expect.unreachable, (error) => error);

describe.each(protocols)("an error that came over %s", (inner) => {
  test.each(protocols)("can be passed on over %s", async (outer) => {
    const origin = await serve(({ id }) => {
      throw id === "hasty" ? rateLimited("tries", 7) : refuse("CONFLICT", ["id"], "Too late.");
    });
    const ask = dial(origin, inner);
    const askThrough = dial(await serve(({ id }) => ask(id)), outer);
    expect(violationsOf(await failureOf(askThrough()))).toEqual([
      { code: "CONFLICT", field: ["id"], message: "Too late." },
    ]);
    expect(retryAfterOf(await failureOf(askThrough("hasty")))).toBe(7);
  });
});

describe.each(protocols)("over %s", (protocol) => {
  // A timer that has overflowed fires before this one does.
  const unlessAborted = (_input, { signal }) => delay(5, {}, { signal });

  test("a call may have more time than a timeout header holds", async () => {
    const ask = dial(await serve(unlessAborted), protocol);
    await expect(ask("a", { deadline: Date.now() + 2 * dayMs })).resolves.toBeDefined();
  });

  test("a caller may ask for more time than a timer holds", async () => {
    const url = await serve(unlessAborted);
    const { transport, dispose } = openTransport({ url, protocol, tls: {} });
    onTestFinished(dispose);
    const headers = { "connect-timeout-ms": "9999999999", "grpc-timeout": "99999999H" };
    await expect(
      transport.unary(cancelOrder, undefined, undefined, headers, {}),
    ).resolves.toBeDefined();
  });

  test.each([429, 502, 503, 504])("a proxy's %i is a failed connection", async (status) => {
    const server = (protocol === "grpc" ? http2 : http).createServer((_request, response) => {
      response.writeHead(status, { "content-type": "text/html" }).end("<h1>No upstream</h1>");
    });
    const proxy = await listenOnLoopback(server);
    onTestFinished(proxy.stop);
    await expect(dial(proxy.url, protocol)()).rejects.toMatchObject({
      code: Code.Unavailable,
      rawMessage: "orders is unavailable.",
      cause: expect.any(Error),
    });
  });
});

test("a refusal with a code from a later release is still a refusal", () => {
  const value = { code: 99, field: ["id"], message: "No." };
  const error = new ConnectError("No.", Code.InvalidArgument, {}, [
    { desc: ViolationSchema, value },
  ]);
  expect(violationsOf(error)).toEqual([{ ...value, code: "INVALID" }]);
});

test("a long refusal fits gRPC's 8 KiB of trailers, and is whole over Connect", async () => {
  const violations = Array.from({ length: 100 }, (_item, index) => ({
    code: "TAKEN",
    field: ["variants", String(index), "sku"],
    message: `${"靴".repeat(255)} is taken.`,
  }));
  const url = await serve(() => Promise.reject(refusal(violations)));
  expect(violationsOf(await failureOf(dial(url, "connect")()))).toEqual(violations);

  const { transport, dispose } = openTransport({ url, protocol: "grpc", tls: {} });
  onTestFinished(dispose);
  const error = await failureOf(transport.unary(cancelOrder, undefined, undefined, {}, {}));
  expect(violationsOf(error)[0]).toEqual(violations[0]);
  expect(JSON.stringify([...error.metadata]).length).toBeLessThan(8192);
});

describe("one HTTP/2 connection", () => {
  test.each([
    ["requests", "x".repeat(3 * 2 ** 20), ""],
    ["replies", "a", "x".repeat(3 * 2 ** 20)],
  ])("carries small calls beside large %s", async (_name, largeId, number) => {
    const url = await serve(({ id }) => (id === "small" ? {} : { order: { number } }));
    const ask = dial(url, "grpc");
    const call = { deadline: Date.now() + dayMs };
    let isDone = false;
    const large = Promise.all([1, 2, 3, 4, 5].map(() => ask(largeId, call))).finally(() => {
      isDone = true;
    });
    large.catch(() => {});
    while (!isDone) {
      await ask("small", call);
    }
    expect(await large).toHaveLength(5);
  });

  test("is replaced before it runs out of stream ids", async () => {
    const url = await serve(() => ({}));
    const sample = http2.connect(url).on("error", () => {});
    const request = vi.spyOn(Object.getPrototypeOf(sample), "request");
    sample.destroy();
    onTestFinished(() => request.mockRestore());
    const ask = dial(url, "grpc");
    await ask();
    request.mock.contexts[0].setNextStreamID(2 ** 31 - 5);
    for (let count = 0; count < 5; count++) {
      await expect(ask()).resolves.toBeDefined();
    }
  });
});
