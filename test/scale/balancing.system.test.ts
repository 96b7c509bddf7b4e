import { once } from "node:events";
import { createServer } from "node:http";
import { create } from "@bufbuild/protobuf";
import { describe, expect, it, onTestFinished } from "vitest";
import { dialService } from "#platform/discovery/balanced-channel";
import { dialGraph } from "#platform/discovery/balanced-graph";
import { createResolver } from "#platform/discovery/targets";
import { newCall } from "#platform/rpc/call";
import { OrdersService } from "#proto/orders/v1/orders_pb";
import { findReachable } from "../../cli/supervisor/ports.js";
import { startDnsServer } from "./dns-server.js";
import { freePort, hostWith, offsets, startInstance } from "./stand-ins.js";

const { cancelOrder, watchOrder } = OrdersService.method;

function callerOf(protocol: string, addresses: string, environment = {}) {
  const logs = [];
  const isGraph = protocol === "graphql";
  const own = isGraph
    ? { STOA_ORDERS_URL: addresses }
    : { STOA_ORDERS_RPC_URL: addresses, STOA_RPC_PROTOCOL: protocol };
  const hop = (isGraph ? dialGraph : dialService)(
    hostWith({ ...own, ...environment }, logs),
    "orders",
  );
  const finished = new AbortController();
  onTestFinished(() => hop.dispose());
  onTestFinished(() => finished.abort());
  const nameIn = (reply) => (isGraph ? reply.data.name : reply.order.id);
  const write = () =>
    (isGraph
      ? hop.execute({ query: "mutation { name }" }, newCall())
      : hop.unary(cancelOrder, create(cancelOrder.input), newCall())
    ).then(nameIn);
  function follow() {
    const call = newCall({ signal: finished.signal });
    const replies = isGraph
      ? hop.subscribe({ query: "subscription { name }" }, call)
      : hop.stream(watchOrder, create(watchOrder.input), call);
    return async () => nameIn((await replies.next()).value);
  }
  const fourWrites = async () => (await Promise.all([1, 2, 3, 4].map(write))).sort().join("");
  return { write, fourWrites, follow, logs };
}

describe.each(["graphql", "connect", "grpc", "grpc-web"])("over %s", (protocol) => {
  const [offset, path] = protocol === "graphql" ? [offsets.graph, "/graphql"] : [offsets.rpc, ""];
  const urlAt = (port: number) => `http://127.0.0.1:${port + offset}${path}`;

  async function startPair() {
    const port = await freePort();
    const instances = { a: await startInstance("a", port), b: await startInstance("b", port + 2) };
    return { port, instances, ...callerOf(protocol, `${urlAt(port)}, ${urlAt(port + 2)}`) };
  }

  it("takes turns, sends a refused write elsewhere, and takes an instance back", async () => {
    const { port, instances, fourWrites } = await startPair();
    await expect.poll(fourWrites).toBe("aabb");
    await instances.a.drain();
    expect(await fourWrites()).toBe("bbbb");
    await instances.a.close();
    await startInstance("a", port);
    await expect.poll(fourWrites).toBe("aabb");
  });

  it("sends a write elsewhere when nothing listens, and fails when nothing does anywhere", async () => {
    const port = await freePort();
    const instance = await startInstance("b", port + 2);
    const addresses = `${urlAt(port)},${urlAt(port + 2)}`;
    expect(await callerOf(protocol, addresses).fourWrites()).toBe("bbbb");
    await instance.close();
    await expect(callerOf(protocol, addresses).write()).rejects.toThrow("orders is unavailable.");
  });

  it("drops an instance that is not ready before any request meets it", async () => {
    const { port, instances, logs } = await startPair();
    await instances.a.drain();
    const dropped = { msg: "instance dropped", instance: `127.0.0.1:${port + offset}` };
    await expect.poll(() => logs).toContainEqual(expect.objectContaining(dropped));
  });

  it("moves a subscription off an instance that drains", async () => {
    const { instances, follow } = await startPair();
    const next = follow();
    const first = await next();
    await instances[first].drain();
    expect(await next()).toBe(first === "a" ? "b" : "a");
  });

  it("follows SRV records and their priorities, and keeps them while DNS fails", async () => {
    const { port, instances } = await startPair();
    await startInstance("c", port + 4);
    const dns = await startDnsServer();
    onTestFinished(dns.dispose);
    const at = (step, priority) => ({ name: "node.test", port: port + step + offset, priority });
    dns.zone.set("node.test", { a: ["127.0.0.1"] });
    dns.zone.set("_api._tcp.orders.test", { srv: [at(0, 1), at(2, 1)] });
    const { fourWrites, logs } = callerOf(protocol, `srv+http://_api._tcp.orders.test${path}`, {
      STOA_DNS_SERVERS: dns.address,
    });
    await expect.poll(fourWrites).toBe("aabb");
    dns.zone.set("_api._tcp.orders.test", { srv: [at(0, 1), at(4, 2)] });
    await expect.poll(fourWrites).toBe("aaaa");
    dns.state.isFailing = true;
    await expect.poll(() => logs.map(({ worker }) => worker)).toContain("find-orders");
    await instances.a.drain();
    expect(await fourWrites()).toBe("cccc");
  });
});

it.each([
  ["graphql", "/graphql"],
  ["connect", ""],
])("never sends a write again that may have run, over %s", async (protocol, path) => {
  const port = await freePort();
  const writes = [];
  for (const step of [0, 1]) {
    const server = createServer((request) => {
      writes.push(...(/ready|health/.test(request.url) ? [] : [request.url]));
      request.socket.destroy();
    });
    await once(server.listen(port + step, "127.0.0.1"), "listening");
    onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  }
  const addresses = [0, 1].map((step) => `http://127.0.0.1:${port + step}${path}`).join();
  await expect(callerOf(protocol, addresses).write()).rejects.toThrow("orders is unavailable.");
  expect(writes).toHaveLength(1);
});

it("gives stoa status the first instance that is there", async () => {
  const port = await freePort();
  const [absent, present] = [1, 3].map((step) => `http://127.0.0.1:${port + step}`);
  await startInstance("b", port + 2);
  expect(await findReachable(`${absent},${present}`, {})).toBe(present);
  expect(await findReachable(absent, {})).toBeUndefined();
});

// Only Linux has more than one loopback address without being told to.
it.runIf(process.platform === "linux")("follows A records, from none to two", async () => {
  const port = await freePort();
  await startInstance("a", port, "127.0.0.1");
  await startInstance("b", port, "127.0.0.2");
  const dns = await startDnsServer();
  onTestFinished(dns.dispose);
  const { write, fourWrites } = callerOf("connect", `dns+http://orders.test:${port + 1}`, {
    STOA_DNS_SERVERS: dns.address,
  });
  await expect(write()).rejects.toThrow("orders is unavailable.");
  dns.zone.set("orders.test", { a: ["127.0.0.1", "127.0.0.2"] });
  await expect.poll(fourWrites).toBe("aabb");
});

it.each([
  ["STOA_ORDERS_RPC_URL", "http://127.0.0.1:1,"],
  ["STOA_ORDERS_RPC_URL", "http://127.0.0.1:1,127.0.0.1:2"],
  ["STOA_ORDERS_RPC_URL", "consul+http://orders.test"],
  ["STOA_ORDERS_RPC_URL", "srv+http://_api._tcp.orders.test:4021"],
  ["STOA_ORDERS_URL", "dns+https://orders.test/graphql"],
])("names %s when it is %s", (name, value) => {
  const endpoint = name.endsWith("RPC_URL") ? "rpc" : "graph";
  expect(() => hostWith({ [name]: value }).urlOf("orders", endpoint)).toThrow(
    `${name} is not valid`,
  );
});

it.each(["dns.test", "127.0.0.1:0", "127.0.0.1:70000"])("refuses the DNS server %s", (server) => {
  expect(() => createResolver({ STOA_DNS_SERVERS: server })).toThrow(
    "STOA_DNS_SERVERS is not valid",
  );
});
