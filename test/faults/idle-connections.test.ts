import { create } from "@bufbuild/protobuf";
import { describe, expect, it, onTestFinished } from "vitest";
import { graphOf } from "#platform/graphql/graph-of";
import { newCall } from "#platform/rpc/call";
import { channelOf } from "#platform/rpc/channel-of";
import { OrdersService } from "#proto/orders/v1/orders_pb";
import { startRelay } from "../front-door/relay.js";
import { freePort, hostWith, offsets, startInstance } from "../scale/stand-ins.js";

const { listOrders } = OrdersService.method;

async function readerOver(protocol: string) {
  const port = await freePort();
  await startInstance("a", port);
  const isGraph = protocol === "graphql";
  const path = isGraph ? `${port + offsets.graph}/graphql` : port + offsets.rpc;
  const relay = await startRelay(`http://127.0.0.1:${path}`);
  onTestFinished(relay.dispose);
  const host = hostWith({ [isGraph ? "STOA_ORDERS_URL" : "STOA_ORDERS_RPC_URL"]: relay.url });
  const hop = isGraph ? await graphOf(host, "orders") : channelOf(host, "orders");
  const read = async () =>
    isGraph
      ? (await hop.execute({ query: "{ name }" }, newCall())).data.name
      : (await hop.unary(listOrders, create(listOrders.input), newCall())).orders[0].id;
  return { relay, read };
}

// An error that nobody hears would end the process, and fails the run.
describe.each(["graphql", "connect"])("an idle HTTP/1.1 connection for %s", (protocol) => {
  it.each(["cut", "reset"])("may be %s, well before a read or just as it is sent", async (end) => {
    const { relay, read } = await readerOver(protocol);
    expect(await read()).toBe("a");
    expect(relay.sent()).toHaveLength(1);
    relay[end]();
    await expect.poll(relay.sent).toEqual([]);
    expect(await read()).toBe("a");
    relay[end]();
    expect(await read()).toBe("a");
  });
});
