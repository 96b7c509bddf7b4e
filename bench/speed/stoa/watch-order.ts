import { type EventEmitter, once } from "node:events";
import { WebSocket } from "ws";
import { z } from "zod";
import { repeat } from "../load/drive.js";
import { buyers } from "../load/work.js";
import type { OnDispose, Run } from "../run.js";
import { expectSame } from "../shelf.js";
import { accepted, buy, userErrors } from "./checkout.js";
import type { OpenShop } from "./open-shop.js";

export type Watcher = Awaited<ReturnType<typeof watchOrder>>;

const patienceMs = 60_000;
const query = "subscription Order($id: ID!) { orderUpdated(id: $id) { id version status } }";

const message = z.discriminatedUnion("type", [
  z.object({ type: z.enum(["connection_ack", "ping", "pong"]) }),
  z.object({
    type: z.literal("next"),
    payload: z.object({
      data: z.object({ orderUpdated: z.object({ id: z.string(), status: z.string() }) }),
      errors: z.never().optional(),
    }),
  }),
]);

/** Follows a confirmed order on a WebSocket of its own, as a shopper's browser does. */
export async function watchOrder(url: string, { id, token }: { id: string; token?: string }) {
  const socket = new WebSocket(url.replace(/^http/, "ws"), "graphql-transport-ws");
  const send = (sent: object) => socket.send(JSON.stringify(sent));
  const seenAt = new Map<string, number>();
  let updates = 0;
  let problem: Error | undefined;

  function receive(text: string): void {
    const { data } = message.safeParse(JSON.parse(text));
    if (data?.type === "connection_ack") {
      send({ id: "1", type: "subscribe", payload: { query, variables: { id } } });
    } else if (data?.type === "ping") {
      send({ type: "pong" });
    } else if (data?.type === "next" && data.payload.data.orderUpdated.id === id) {
      const { status } = data.payload.data.orderUpdated;
      seenAt.set(status, seenAt.get(status) ?? Date.now());
      updates++;
      socket.emit("update");
    } else if (data?.type !== "pong") {
      socket.emit("error", new Error(`Expected news of order ${id}, but got ${text}`));
    }
  }

  /** Gives when it was first seen. */
  async function untilStatus(status: string): Promise<number> {
    for (;;) {
      const time = seenAt.get(status);
      if (time !== undefined) {
        return time;
      }
      await (problem ? Promise.reject(problem) : nextUpdate(socket, status));
    }
  }

  socket
    .on("open", () =>
      send({ type: "connection_init", payload: { authorization: `Bearer ${token}` } }),
    )
    .on("message", (data) => receive(data.toString()))
    .on("close", (code) => socket.emit("error", new Error(`A socket closed with code ${code}.`)))
    .on("error", (error) => {
      problem ??= error;
    });
  await untilStatus("CONFIRMED").catch((error) => {
    socket.terminate();
    throw error;
  });
  return {
    id,
    untilStatus,
    /** Throws unless the subscription is still open. */
    countUpdates(): number {
      expectSame("a subscription's error", undefined, problem?.message);
      return updates;
    },
    close: () => socket.terminate(),
  };
}

/** Places guests' orders, and follows each with its own token. */
export async function placeWatchedOrders(
  run: Run,
  { shop, count }: { shop: OpenShop; count: number },
  onDispose: OnDispose,
): Promise<Watcher[]> {
  const watchers: Watcher[] = [];
  await repeat({ count, atOnce: buyers, signal: run.stopping }, async () => {
    const watcher = await watchOrder(shop.urlOf("gateway"), await buy(shop.gateway, shop));
    onDispose(watcher.close);
    watchers.push(watcher);
  });
  return watchers;
}

/** Ships an order, and returns once its subscriber knows. */
export async function shipWatched({ gateway, staffToken: token }: OpenShop, watcher: Watcher) {
  const sentAt = Date.now();
  await gateway.ask({
    query: `mutation Ship($input: ShipOrderInput!) { shipOrder(input: $input) { ${userErrors} } }`,
    variables: { input: { orderId: watcher.id, idempotencyKey: watcher.id } },
    token,
    data: z.object({ shipOrder: accepted }),
  });
  return { id: watcher.id, sentAt, seenAt: await watcher.untilStatus("SHIPPED") };
}

export async function readShippingTime({ gateway, staffToken: token }: OpenShop, id: string) {
  const timeline = z.array(z.object({ kind: z.string(), at: z.string() }));
  const { order } = await gateway.ask({
    query: "query ($id: ID!) { order(id: $id) { timeline { kind at } } }",
    variables: { id },
    token,
    data: z.object({ order: z.object({ timeline }) }),
  });
  const shipped = order.timeline.find(({ kind }) => kind === "SHIPPED");
  return Date.parse(z.string().parse(shipped?.at));
}

async function nextUpdate(socket: EventEmitter, status: string): Promise<void> {
  const late = new Error(`Expected a subscriber to hear ${status} within ${patienceMs} ms.`);
  const timer = setTimeout(() => socket.emit("error", late), patienceMs);
  await once(socket, "update").finally(() => clearTimeout(timer));
}
