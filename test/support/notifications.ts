import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { timestampNow } from "@bufbuild/protobuf/wkt";
import { expect } from "vitest";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import { OrderChangedSchema, OrderStatus } from "#proto/orders/v1/order_pb";
import { ShipmentChangedSchema } from "#proto/shipping/v1/shipping_pb";
import type { Shop } from "./shop.js";

const usd = (cents: number) => ({ minorUnits: BigInt(cents), currency: "USD" });

export const address = { name: "Ana Lima", line1: "1 Quay St", city: "Doha", country: "QA" };

export function aCustomer(changes = {}) {
  const id = randomUUID();
  return { id, version: 1, email: `${id}@account.test`, name: "Ana", ...changes };
}

/** A guest's confirmed order, unless the changes say otherwise. */
export function anOrder(changes = {}) {
  const id = randomUUID();
  const prices = { unitPrice: usd(1999), discount: usd(0), tax: usd(0), total: usd(3998) };
  return {
    id,
    number: "1001",
    version: 2,
    status: OrderStatus.CONFIRMED,
    placedAt: timestampNow(),
    confirmedAt: timestampNow(),
    email: `${id}@order.test`,
    lines: [{ id: "line", title: "Mug", variantTitle: "Blue", quantity: 2, ...prices }],
    totals: { subtotal: usd(3998), discount: usd(0), shipping: usd(500), total: usd(4498) },
    shipping: { methodId: "post", methodName: "Post" },
    shippingAddress: address,
    ...changes,
  };
}

export function aShipment(order, changes = {}) {
  return {
    id: randomUUID(),
    version: 1,
    orderId: order.id,
    customerId: order.customerId,
    lines: [{ lineId: "line", quantity: 1 }],
    shippedAt: timestampNow(),
    ...changes,
  };
}

export function aRefund(cents: number, changes = {}) {
  return { id: randomUUID(), amount: usd(cents), completedAt: timestampNow(), ...changes };
}

const schemas = {
  order: OrderChangedSchema,
  shipment: ShipmentChangedSchema,
  customer: CustomerChangedSchema,
};

/** Each of these publishes, then waits until notifications has handled what it published. */
export function eventsFor(shop: Shop) {
  async function countHandled() {
    return (await shop.sql("notifications", "select count(*)::integer from inbox"))[0].count;
  }

  /** Publishes every order, shipment and customer in the groups at once. */
  async function race(groups: object[]) {
    const before = await countHandled();
    const states = groups.flatMap(Object.entries);
    await Promise.all(
      states.map(([kind, state]) => shop.publish(schemas[kind], state.id, { [kind]: state })),
    );
    await expect.poll(countHandled).toBe(before + states.length);
  }

  return {
    race,
    order: (order) => race([{ order }]),
    shipment: (shipment) => race([{ shipment }]),
    customer: (customer) => race([{ customer }]),
  };
}

/** A webhook receiver on loopback. It answers 204 until `answer` is replaced. */
export async function startReceiver() {
  const server = createServer(async (request, response) => {
    const { url: path, headers } = request;
    receiver.requests.push({ path, headers, body: await text(request) });
    receiver.answer(response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  const receiver = {
    port,
    url: `http://127.0.0.1:${port}/hook`,
    requests: [],
    connections: 0,
    answer: (response) => response.writeHead(204).end(),
    async dispose() {
      server.close();
      server.closeAllConnections();
      await once(server, "close");
    },
  };
  server.on("connection", () => receiver.connections++);
  return receiver;
}
