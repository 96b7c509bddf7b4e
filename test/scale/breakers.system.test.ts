import { once } from "node:events";
import { createServer } from "node:net";
import { create } from "@bufbuild/protobuf";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { createBalancer } from "#platform/discovery/balancer";
import { graphOf } from "#platform/graphql/graph-of";
import { newCall } from "#platform/rpc/call";
import { channelOf } from "#platform/rpc/channel-of";
import { createLog } from "#platform/telemetry/log";
import { metricsOf } from "#platform/telemetry/metrics";
import { OrdersService } from "#proto/orders/v1/orders_pb";
import { times } from "#test/commerce";
import { freePort, hostWith, offsets, startInstance } from "./stand-ins.js";

const { listOrders } = OrdersService.method;

/** As with a stopped process, connections are accepted and nothing is answered. */
async function listenSilently(port: number) {
  const sockets = [];
  const server = createServer((socket) => sockets.push(socket.on("error", () => {})));
  await once(server.listen(port, "127.0.0.1"), "listening");
  function close() {
    server.close();
    sockets.splice(0).map((socket) => socket.destroy());
  }
  onTestFinished(close);
  return close;
}

describe.each(["graphql", "connect", "grpc"])("over %s", (protocol) => {
  const isGraph = protocol === "graphql";
  const [offset, path] = isGraph ? [offsets.graph, "/graphql"] : [offsets.rpc, ""];

  async function callerOf(ports: number[]) {
    const logs = [];
    const addresses = ports.map((port) => `http://127.0.0.1:${port + offset}${path}`).join();
    const own = isGraph
      ? { STOA_ORDERS_URL: addresses }
      : { STOA_ORDERS_RPC_URL: addresses, STOA_RPC_PROTOCOL: protocol };
    const host = hostWith({ ...own, STOA_SILENCE_SECONDS: "2" }, logs);
    const hop = isGraph ? await graphOf(host, "orders") : channelOf(host, "orders");
    // Longer than the test may take, so that no call ends by its deadline.
    const call = () => newCall({ deadline: Date.now() + 600_000 });
    const read = async () =>
      isGraph
        ? (await hop.execute({ query: "{ name }" }, call())).data.name
        : (await hop.unary(listOrders, create(listOrders.input), call())).orders[0].id;
    return {
      read,
      opened: () => logs.filter(({ msg }) => msg === "circuit breaker opened"),
      gauge: async () =>
        /^stoa_circuit_breaker_open.* (\d)$/m.exec(await metricsOf(host).registry.metrics())[1],
    };
  }

  it("a frozen instance of two opens its own breaker, and costs no read", async () => {
    const port = await freePort();
    const thaw = await listenSilently(port + offset);
    await startInstance("b", port + 2);
    const { read, opened, gauge } = await callerOf([port, port + 2]);
    expect(await times(8, read)).toEqual(Array(8).fill("b"));
    expect(opened()).toMatchObject([{ instance: `127.0.0.1:${port + offset}`, reason: "silent" }]);
    expect(await gauge()).toBe("0");
    thaw();
    await startInstance("a", port);
    await expect.poll(read).toBe("a");
  });

  it("a call gives up when both are frozen", async () => {
    const port = await freePort();
    await Promise.all([0, 2].map((step) => listenSilently(port + step + offset)));
    const { read, gauge } = await callerOf([port, port + 2]);
    await expect(read()).rejects.toThrow("orders is unavailable.");
    expect(await gauge()).toBe("1");
  });
});

describe("an instance that answers probes and little else", () => {
  function setUp() {
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => void vi.useRealTimers());
    const balancer = createBalancer({
      component: "orders",
      addresses: "http://slow.test,http://quick.test",
      open: ({ url }) => ({ isSlow: url.includes("slow"), dispose() {} }),
      isReady: async () => true,
      ping: async () => {},
      policy: { silenceMs: () => 4000, slowMs: 1000, concurrency: 256 },
      environment: {},
      log: createLog("silent"),
    });
    onTestFinished(balancer.dispose);
    const held = [];
    async function send(count: number) {
      for (let sent = 0; sent < count; sent += 1) {
        const hold = ({ isSlow }) => isSlow && new Promise((resolve) => held.push(resolve));
        balancer.send(hold, newCall(), "read");
        await new Promise(setImmediate);
      }
    }
    async function answerAfter(ms: number) {
      vi.setSystemTime(Date.now() + ms);
      held.splice(0).map((resolve) => resolve());
      await new Promise(setImmediate);
    }
    return { send, held, answerAfter };
  }

  it("holds eight calls at most, then one at a time until it is quick again", async () => {
    const { send, held, answerAfter } = setUp();
    const heldByRound = [];
    for (const ms of [1000, 1000, 1000, 1000, 0, 0]) {
      await send(40);
      heldByRound.push(held.length);
      await answerAfter(ms);
    }
    expect(heldByRound).toEqual([8, 8, 8, 1, 1, 8]);
  });
});
