import { randomUUID } from "node:crypto";
import { fromBinary } from "@bufbuild/protobuf";
import { Code } from "@connectrpc/connect";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import { ShipmentChangedSchema, ShippingService } from "#proto/shipping/v1/shipping_pb";
import { graphqlClient, userErrors } from "#test/graphql";
import { refusalOf, type Shop, startShop } from "#test/shop";

let shop: Shop;

beforeAll(async () => {
  shop = await startShop({ components: ["shipping"], environment: { STOA_LOG_LEVEL: "debug" } });
});
afterAll(() => shop.dispose());

const lines = [{ lineId: "line", quantity: 2 }];
const tracking = { carrier: "UPS", trackingNumber: "1Z" };
const payload = `shipment { status carrier trackingNumber trackingUrl deliveredAt } ${userErrors}`;

async function ship(given = {}, token = shop.serviceToken) {
  const request = { id: randomUUID(), orderId: randomUUID(), lines, ...given };
  return (await shop.rpc(ShippingService, token).createShipment(request)).shipment;
}

function update(id, input) {
  const query = `mutation ($id: ID!, $input: ShipmentInput!) {
    updateShipment(id: $id, input: $input) { ${payload} }
  }`;
  return shop.field(query, { id, input }, shop.staffToken);
}

function deliver(id) {
  const query = `mutation { markShipmentDelivered(id: "${id}") { ${payload} } }`;
  return shop.field(query, {}, shop.staffToken);
}

async function eventsOf(id) {
  const select = "select data from outbox where entity_id = $1 order by position";
  const rows = await shop.sql("shipping", select, [id]);
  return rows.map(({ data }) => fromBinary(ShipmentChangedSchema, data));
}

function shipmentsOf(__typename, keys, token) {
  const query = `query ($representations: [_Any!]!) {
    _entities(representations: $representations) { ... on ${__typename} { shipments { id } } }
  }`;
  const representations = keys.map((key) => ({ __typename, ...key }));
  return graphqlClient(shop.urlOf("shipping")).field(query, { representations }, token);
}

describe("a new shipment", () => {
  it("has its lines, a tracking link and an estimate from today", async () => {
    const { id, orderId } = await ship({ ...tracking, minDays: 0, maxDays: 3 });
    const query = `{
      shipment(id: "${id}") {
        order { id } status lines { lineId quantity } trackingUrl
        shippedAt deliveredAt earliestDeliveryAt latestDeliveryAt
      }
    }`;
    const { shippedAt, latestDeliveryAt, ...rest } = await shop.field(query, {}, shop.staffToken);
    expect(Date.parse(latestDeliveryAt) - Date.parse(shippedAt)).toBe(3 * 86_400_000);
    expect(rest).toEqual({
      order: { id: orderId },
      status: "SHIPPED",
      lines,
      trackingUrl: "https://www.ups.com/track?tracknum=1Z",
      deliveredAt: null,
      earliestDeliveryAt: shippedAt,
    });
  });

  it("is made and announced once, however often it is sent", async () => {
    const request = { id: randomUUID(), orderId: randomUUID(), ...tracking };
    const [first, ...others] = await Promise.all([1, 2, 3, 4].map(() => ship(request)));
    expect(others).toEqual([first, first, first]);
    expect((await eventsOf(first.id)).map(({ shipment }) => shipment)).toEqual([first]);
    await update(first.id, { carrier: "Post" });
    expect(await ship(request)).toMatchObject({ carrier: "Post", version: 2 });
  });

  it("cannot take the id of one with other contents", async () => {
    const { id, orderId } = await ship();
    const conflict = [{ code: "CONFLICT", field: ["id"] }];
    expect(await refusalOf(ship({ id }))).toMatchObject(conflict);
    const fewer = [{ lineId: "line", quantity: 1 }];
    expect(await refusalOf(ship({ id, orderId, lines: fewer }))).toMatchObject(conflict);
  });

  it("comes from a service only", async () => {
    await expect(ship({}, shop.staffToken)).rejects.toMatchObject({ code: Code.PermissionDenied });
  });
});

describe("a shipment's tracking", () => {
  it("is replaced whole, and announced when it changes", async () => {
    const { id } = await ship({ ...tracking, trackingUrl: "https://parcels.example/a b" });
    await update(id, { carrier: "FedEx", trackingNumber: "7" });
    await update(id, { carrier: "FedEx", trackingNumber: "7", trackingUrl: " " });
    const events = await eventsOf(id);
    expect(
      events.map(({ shipment, staffId }) => [shipment.version, shipment.trackingUrl, staffId]),
    ).toEqual([
      [1, "https://parcels.example/a%20b", undefined],
      [2, "https://www.fedex.com/fedextrack/?trknbr=7", "operator"],
    ]);
  });

  it.each([
    ["trackingUrl", "javascript:alert(1)"],
    ["trackingUrl", "ftp://parcels.example/1"],
    ["trackingUrl", "parcels.example/1"],
    ["trackingUrl", `https://parcels.example/${"é".repeat(400)}`],
    ["trackingNumber", "1\n2"],
    ["carrier", "a\0b"],
  ])("refuses a bad %s (%#), and keeps what it had", async (name, value) => {
    const { id } = await ship(tracking);
    const { userErrors: refused } = await update(id, { [name]: value });
    expect(refused).toMatchObject([{ code: "INVALID", field: ["input", name] }]);
    expect(await refusalOf(ship({ [name]: value }))).toMatchObject([{ field: [name] }]);
    expect((await deliver(id)).shipment).toMatchObject(tracking);
  });
});

describe("staff", () => {
  it("mark a shipment delivered once", async () => {
    const { id } = await ship();
    const [first, ...others] = await Promise.all([1, 2, 3].map(() => deliver(id)));
    expect(first.shipment).toMatchObject({ status: "DELIVERED", deliveredAt: expect.any(String) });
    expect(others).toEqual([first, first]);
    expect((await eventsOf(id)).map(({ staffId }) => staffId)).toEqual([undefined, "operator"]);
  });

  it("are told of an unknown shipment", async () => {
    const missing = { userErrors: [{ code: "NOT_FOUND", field: ["id"] }] };
    expect([await deliver("none"), await update("none", {})]).toMatchObject([missing, missing]);
  });

  it("list shipments newest first, by status and by page", async () => {
    const [oldest, arrived, newest] = [await ship(), await ship(), await ship()];
    await deliver(arrived.id);
    const query = `query ($status: ShipmentStatus, $after: String) {
      shipments(first: 1, filter: { status: $status }, after: $after) { nodes { id } pageInfo { endCursor } }
    }`;
    const list = (variables) => shop.field(query, variables, shop.staffToken);
    const first = await list({});
    const after = first.pageInfo.endCursor;
    const pages = [
      first,
      await list({ status: "DELIVERED" }),
      await list({ status: "SHIPPED", after }),
    ];
    expect(pages.map(({ nodes }) => nodes[0].id)).toEqual([newest.id, arrived.id, oldest.id]);
  });

  it.each([
    "{ shipments { nodes { id } } }",
    '{ shipment(id: "a") { id } }',
    'mutation { updateShipment(id: "a", input: {}) { shipment { id } } }',
    'mutation { markShipmentDelivered(id: "a") { shipment { id } } }',
  ])("alone may send %s", async (query) => {
    const { errors } = await shop.graphql(query, {}, await shop.tokenFor("customer", "ana"));
    expect(errors).toMatchObject([{ extensions: { code: "FORBIDDEN" } }]);
  });
});

describe("an order's shipments", () => {
  it("are oldest first, for those who may see the order", async () => {
    const order = { orderId: randomUUID(), customerId: "ana" };
    await ship({ ...order, id: "z" });
    await ship({ ...order, id: "y" });
    const seenBy = async (role, id) => {
      const token = role && (await shop.tokenFor(role, id));
      const [{ shipments }] = await shipmentsOf("Order", [{ id: order.orderId }], token);
      return shipments.map((shipment) => shipment.id);
    };
    expect(await seenBy("customer", "ana")).toEqual(["z", "y"]);
    expect(await seenBy("order", order.orderId)).toEqual(["z", "y"]);
    expect(await seenBy("staff", "operator")).toEqual(["z", "y"]);
    expect(await seenBy("customer", "ben")).toEqual([]);
    expect(await seenBy("order", "other")).toEqual([]);
    expect(await seenBy()).toEqual([]);
  });

  it("take one statement for any number of orders", async () => {
    const shipments = await Promise.all(Array.from({ length: 20 }, () => ship()));
    const keys = shipments.map(({ orderId }) => ({ id: orderId }));
    const start = shop.logs.length;
    const orders = await shipmentsOf("Order", keys, shop.staffToken);
    expect(orders).toEqual(shipments.map(({ id }) => ({ shipments: [{ id }] })));
    expect(shop.logs.slice(start).filter(({ sql }) => sql?.includes("shipments"))).toHaveLength(1);
  });
});

describe("a customer's shipments", () => {
  it("are exported to that customer only", async () => {
    const keys = [{ customerId: "cleo" }];
    const { id } = await ship(keys[0]);
    const own = await shipmentsOf("PersonalData", keys, await shop.tokenFor("customer", "cleo"));
    expect(own).toEqual([{ shipments: [{ id }] }]);
    for (const token of [await shop.tokenFor("customer", "ben"), shop.staffToken]) {
      await expect(shipmentsOf("PersonalData", keys, token)).rejects.toThrow("FORBIDDEN");
    }
  });

  it("are none for a staff account that exports its own data", async () => {
    const own = await shipmentsOf("PersonalData", [{ customerId: "operator" }], shop.staffToken);
    expect(own).toEqual([{ shipments: [] }]);
  });

  it("lose their customer and tracking on erasure, late ones too", async () => {
    const personal = { ...tracking, customerId: "dev", trackingUrl: "https://parcels.example/1" };
    const [early, other] = [await ship(personal), await ship({ ...personal, customerId: "eve" })];
    const select = "select customer_id, tracking_number, tracking_url from shipments where id = $1";
    const kept = async ({ id }) => Object.values((await shop.sql("shipping", select, [id]))[0]);
    await shop.publish(CustomerChangedSchema, "eve", { customer: { id: "eve", version: 1 } });
    await shop.publish(CustomerChangedSchema, "dev", { customer: { id: "dev", erased: true } });
    await expect.poll(() => kept(early)).toEqual([null, null, null]);
    expect(await kept(await ship(personal))).toEqual([null, null, null]);
    expect(await kept(other)).toEqual(["eve", "1Z", personal.trackingUrl]);
  });
});
