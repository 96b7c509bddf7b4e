import { once } from "node:events";
import { constants } from "node:http2";
import { create } from "@bufbuild/protobuf";
import { Code } from "@connectrpc/connect";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { callFromHeaders, newCall } from "#platform/rpc/call";
import { createClient } from "#platform/rpc/client";
import { refuse } from "#platform/rpc/refusal";
import { createRemoteChannel } from "#platform/rpc/remote-channel";
import { serveRpc } from "#platform/rpc/server";
import { protocolOf, protocols } from "#platform/rpc/settings";
import { readTls } from "#platform/rpc/tls";
import { diallingOf } from "#platform/rpc/transport";
import { OrdersService } from "#proto/orders/v1/orders_pb";
import { reservePorts } from "#test/ports";
import { refusalOf } from "#test/shop";
import { findTlsProblem } from "../../cli/supervisor/tls-check.js";
import { createCertificates } from "./certificates.js";
import { serveGrpcOnly } from "./servers.js";

const { oneWay, mutual, dispose } = createCertificates();
afterAll(dispose);

const unavailable = { code: Code.Unavailable, rawMessage: "orders is unavailable." };

function clientOf(url: string, environment) {
  const channel = createRemoteChannel({
    domain: "orders",
    url,
    ...diallingOf("orders", environment),
  });
  onTestFinished(channel.dispose);
  return createClient(OrdersService, channel);
}

/** Answers with the caller's token as the order's number. */
async function serveOrders(environment = {}) {
  const { port, release } = await reservePorts();
  const contentTypes = [];
  const channel = {
    async unary(method, { id }, { token }) {
      if (id === "") {
        throw refuse("INVALID", ["id"], "Ça manque.");
      }
      return create(method.output, { order: { id, number: token } });
    },
    async *stream(method, { id }, { signal }) {
      yield create(method.output, { order: { id } });
      await once(signal, "abort");
    },
  };
  function readCall({ headers }) {
    contentTypes.push(headers["content-type"]);
    return callFromHeaders((name) => headers[name]);
  }
  const tls = readTls(environment).serving;
  const address = { host: "127.0.0.1", port };
  const stop = await serveRpc({ service: OrdersService, channel, address, tls, readCall });
  onTestFinished(() => stop().then(release));
  return { url: `${tls ? "https" : "http"}://127.0.0.1:${port}`, contentTypes, stop };
}

const contentTypeOf = {
  connect: "application/proto",
  "connect-json": "application/json",
  grpc: "application/grpc+proto",
  "grpc-web": "application/grpc-web+proto",
};

describe.each(protocols)("over %s", (protocol) => {
  const chosen = { STOA_RPC_PROTOCOL: protocol };

  test.each([
    ["cleartext", {}],
    ["TLS", oneWay],
    ["mutual TLS", mutual],
  ])("a reply, a token and a refusal get through %s", async (_name, tls) => {
    const { url, contentTypes } = await serveOrders(tls);
    const orders = clientOf(url, { ...chosen, ...tls });
    const { order } = await orders.cancelOrder({ id: "a" }, newCall({ token: "secret" }));
    expect(order).toMatchObject({ id: "a", number: "secret" });
    expect(contentTypes).toEqual([contentTypeOf[protocol]]);
    expect(await refusalOf(orders.cancelOrder({}, newCall()))).toEqual([
      { code: "INVALID", field: ["id"], message: "Ça manque." },
    ]);
  });

  test("a server that stops is unavailable, to a stream and to the next call", async () => {
    const { url, stop } = await serveOrders();
    const orders = clientOf(url, chosen);
    const updates = orders.watchOrder({ id: "a" }, newCall())[Symbol.asyncIterator]();
    expect((await updates.next()).value.order.id).toBe("a");
    await stop();
    await expect(updates.next()).rejects.toMatchObject(unavailable);
    await expect(orders.cancelOrder({ id: "a" }, newCall())).rejects.toMatchObject(unavailable);
  });

  test.each([
    ["does not trust the server", { ...mutual, STOA_TLS_CA_FILE: "" }],
    ["has no certificate", { STOA_TLS_CA_FILE: mutual.STOA_TLS_CA_FILE }],
    ["has a certificate from another authority", oneWay],
  ])("a caller that %s reaches no handler", async (_name, tls) => {
    const { url, contentTypes } = await serveOrders(mutual);
    const reply = clientOf(url, { ...chosen, ...tls }).cancelOrder({ id: "a" }, newCall());
    await expect(reply).rejects.toMatchObject(unavailable);
    expect(contentTypes).toEqual([]);
  });
});

describe("an idle HTTP/2 connection", () => {
  async function serveCounting() {
    const handled = [];
    const sessions = [];
    const running = await serveGrpcOnly((router) =>
      router.rpc(OrdersService.method.cancelOrder, ({ id }) => {
        handled.push(id);
        return {};
      }),
    );
    onTestFinished(running.stop);
    running.server.on("session", (session) => sessions.push(session));
    const orders = clientOf(running.url, { STOA_RPC_PROTOCOL: "grpc" });
    const write = (id: string) => orders.cancelOrder({ id }, newCall());
    return { ...running, handled, sessions, write };
  }

  test("is used again", async () => {
    const { sessions, write } = await serveCounting();
    await write("a");
    await Promise.all([write("b"), write("c")]);
    expect(sessions).toHaveLength(1);
  });

  test.each([
    ["a GOAWAY", (session) => session.close()],
    ["a GOAWAY with an error", (session) => session.goaway(constants.NGHTTP2_ENHANCE_YOUR_CALM)],
    ["a close without a GOAWAY", (_session, socket) => socket.destroy()],
    ["a reset", (_session, socket) => socket.resetAndDestroy()],
  ])("may end in %s, and each write is still made once", async (_name, end) => {
    const { handled, sessions, sockets, write } = await serveCounting();
    const ids = Array.from({ length: 10 }, (_item, index) => String(index));
    for (const id of ids) {
      await write(id);
      end(sessions.at(-1), [...sockets].at(-1));
    }
    expect(handled).toEqual(ids);
  });

  test("may refuse a stream, which is then sent again", async () => {
    const { server, handled, write } = await serveCounting();
    const [answer] = server.listeners("stream");
    server.removeAllListeners("stream").once("stream", (stream) => {
      stream.on("error", () => {}).close(constants.NGHTTP2_REFUSED_STREAM);
      server.on("stream", answer);
    });
    await write("a");
    expect(handled).toEqual(["a"]);
  });
});

describe("settings", () => {
  test("a service's own protocol comes before the shared one", () => {
    const environment = { STOA_RPC_PROTOCOL: "grpc-web", STOA_ORDERS_RPC_PROTOCOL: "grpc" };
    expect(protocolOf("orders", environment)).toBe("grpc");
    expect(protocolOf("carts", environment)).toBe("grpc-web");
    expect(protocolOf("carts", {})).toBe("connect");
  });

  test.each([
    ["STOA_ORDERS_RPC_PROTOCOL is not valid", { STOA_ORDERS_RPC_PROTOCOL: "soap" }],
    ["STOA_TLS_KEY_FILE is not set", { ...oneWay, STOA_TLS_KEY_FILE: "" }],
    ["STOA_TLS_CERT_FILE is not set", { STOA_TLS_CLIENT_CA_FILE: oneWay.STOA_TLS_CA_FILE }],
    ["STOA_TLS_CERT_FILE is not valid", { ...oneWay, STOA_TLS_CERT_FILE: "absent.pem" }],
    ["STOA_TLS_CA_FILE is not valid", { STOA_TLS_CA_FILE: oneWay.STOA_TLS_KEY_FILE }],
    [
      "STOA_TLS_KEY_FILE is not valid",
      { ...oneWay, STOA_TLS_KEY_FILE: mutual.STOA_TLS_CLIENT_KEY_FILE },
    ],
  ])("%s", (message, environment) => {
    expect(() => diallingOf("orders", environment)).toThrow(message);
  });

  test("the launcher can tell whether services would accept each other", async () => {
    const problem = (environment, host = "0.0.0.0") => findTlsProblem(readTls(environment), host);
    const withoutClient = { ...oneWay, STOA_TLS_CLIENT_CA_FILE: mutual.STOA_TLS_CLIENT_CA_FILE };
    expect(await problem(mutual)).toBeUndefined();
    expect(await problem(mutual, "::1")).toContain("It must name ::1");
    expect(await problem({ ...oneWay, STOA_TLS_CA_FILE: "" })).toContain("STOA_TLS_CA_FILE");
    expect(await problem(withoutClient)).toContain("STOA_TLS_CLIENT_CERT_FILE");
  });
});
