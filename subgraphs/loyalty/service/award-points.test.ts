import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { money } from "#platform/money/money";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import { LoyaltyService } from "#proto/loyalty/v1/loyalty_pb";
import { OrderChangedSchema, OrderStatus } from "#proto/orders/v1/order_pb";
import { graphqlClient } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";

let shop: Shop;
let published = 0;

beforeAll(async () => {
  const environment = { STOA_LOG_LEVEL: "debug" };
  shop = await startShop({ components: [], apart: ["loyalty"], environment });
});
afterAll(() => shop.dispose());

/** The versions of one order of 59.97 with 5.00 shipping, refunded in thirds and then cancelled. */
function historyOf(customerId?: string, { currency = "USD", total = 5997n } = {}) {
  const id = randomUUID();
  const version = (number: number, status: OrderStatus, refunded = 0n) => ({
    id,
    customerId,
    number: "1001",
    version: number,
    status,
    confirmedAt: status === OrderStatus.PENDING ? undefined : {},
    lines: [{ total: money(total, currency), refunded: money(refunded, currency) }],
    totals: { total: money(total + 500n, currency) },
  });
  return {
    id,
    pending: version(1, OrderStatus.PENDING),
    confirmed: version(2, OrderStatus.CONFIRMED),
    shipped: version(3, OrderStatus.SHIPPED),
    oneRefunded: version(4, OrderStatus.SHIPPED, 1999n),
    twoRefunded: version(5, OrderStatus.SHIPPED, 3998n),
    cancelled: version(6, OrderStatus.CANCELLED, 3998n),
  };
}

async function handled(count: number) {
  published += count;
  const inbox = () => shop.sql("loyalty", "select count(*)::integer from inbox");
  await expect.poll(inbox).toEqual([{ count: published }]);
}

async function deliverAtOnce(...orders) {
  await Promise.all(orders.map((order) => shop.publish(OrderChangedSchema, order.id, { order })));
  await handled(orders.length);
}

async function deliver(...orders) {
  for (const order of orders) {
    await deliverAtOnce(order);
  }
}

async function changeCustomer(customer) {
  await shop.publish(CustomerChangedSchema, customer.id, { customer });
  await handled(1);
}

function entities(type: string, keys: object[], selection: string, token = shop.staffToken) {
  const query = `query ($of: [_Any!]!) {
    _entities(representations: $of) { ... on ${type} { ${selection} } }
  }`;
  const of = keys.map((key) => ({ __typename: type, ...key }));
  return graphqlClient(shop.urlOf("loyalty")).graphql(query, { of }, token);
}

async function read(type: string, key: object, selection: string, token?: string) {
  const { data } = await entities(type, [key], selection, token);
  return Object.values(data._entities[0])[0];
}

/** The balance, and the changes that led to it. */
async function ledgerOf(id: string) {
  const selection = "loyalty { points entries { nodes { reason points } } }";
  const { points, entries } = await read("Customer", { id }, selection);
  return {
    points: Number(points),
    changes: entries.nodes.map((entry) => Object.values(entry).join(" ")).reverse(),
  };
}

describe("points", () => {
  it("are earned on confirmation, and reversed by refunds and cancellation", async () => {
    const customerId = randomUUID();
    const order = historyOf(customerId);
    await deliver(order.pending);
    expect(await ledgerOf(customerId)).toEqual({ points: 0, changes: [] });
    await deliver(order.confirmed, order.shipped, order.oneRefunded, order.twoRefunded);
    expect(await read("Order", { id: order.id }, "pointsEarned")).toBe("19");
    await deliver(order.cancelled);
    expect(await ledgerOf(customerId)).toEqual({
      points: 0,
      changes: ["EARNED 59", "REVERSED -20", "REVERSED -20", "REVERSED -19"],
    });
  });

  it("ignore old and repeated versions, and bridge gaps", async () => {
    const customerId = randomUUID();
    const [kept, undone] = [historyOf(customerId), historyOf(customerId)];
    await deliver(kept.oneRefunded, kept.confirmed, kept.oneRefunded, kept.pending);
    await deliver(undone.cancelled, undone.confirmed);
    expect(await ledgerOf(customerId)).toEqual({ points: 39, changes: ["EARNED 39"] });
  });

  it("come out right when the versions of many orders arrive at once", async () => {
    const customerId = randomUUID();
    const orders = Array.from({ length: 5 }, () => historyOf(customerId));
    const stages = ["confirmed", "twoRefunded", "pending", "oneRefunded", "twoRefunded"];
    await deliverAtOnce(...orders.flatMap((order) => stages.map((stage) => order[stage])));
    const { points, changes } = await ledgerOf(customerId);
    expect(points).toBe(5 * 19);
    expect(changes.reduce((total, change) => total + Number(change.split(" ")[1]), 0)).toBe(points);
  });

  it("go to no guest, and by default to no currency but the shop's", async () => {
    const orders = [historyOf(), historyOf(randomUUID(), { currency: "EUR" })];
    await deliver(...orders.map(({ confirmed }) => confirmed));
    for (const { id } of orders) {
      expect(await read("Order", { id }, "pointsEarned")).toBe("0");
    }
  });

  it("can outgrow 32 bits", async () => {
    const customerId = randomUUID();
    await deliver(historyOf(customerId, { total: 300_000_000_000n }).confirmed);
    expect(await ledgerOf(customerId)).toEqual({ points: 3e9, changes: ["EARNED 3000000000"] });
  });

  it("are erased with their customer, and late events do not bring them back", async () => {
    const [id, other] = [randomUUID(), randomUUID()];
    const order = historyOf(id);
    await deliver(order.confirmed, historyOf(other).confirmed);
    await changeCustomer({ id: other, version: 2 });
    await changeCustomer({ id, version: 3, erased: true });
    await changeCustomer({ id, version: 2 });
    await deliver(order.oneRefunded, historyOf(id).confirmed);
    expect(await ledgerOf(id)).toEqual({ points: 0, changes: [] });
    expect(await shop.sql("loyalty", "select from orders where customer_id = $1", [id])).toEqual(
      [],
    );
    expect((await ledgerOf(other)).points).toBe(59);
  });
});

describe("a ledger", () => {
  it("is read by those who may, and is null for the rest", async () => {
    const id = randomUUID();
    const order = historyOf(id);
    await deliver(order.confirmed);
    const seenWith = async (token: string) => [
      await read("Customer", { id }, "loyalty { points }", token),
      await read("Order", { id: order.id }, "pointsEarned", token),
      await read("PersonalData", { customerId: id }, "loyaltyEntries { orderNumber }", token),
    ];
    const [account, entries] = [{ points: "59" }, [{ orderNumber: "1001" }]];
    expect(await seenWith(await shop.tokenFor("customer", id))).toEqual([account, "59", entries]);
    expect(await seenWith(shop.staffToken)).toEqual([account, "59", null]);
    expect(await seenWith(await shop.tokenFor("order", order.id))).toEqual([null, "59", null]);
    expect(await seenWith(await shop.tokenFor("order", "other"))).toEqual([null, null, null]);
    expect(await seenWith(await shop.tokenFor("customer", "ben"))).toEqual([null, null, null]);
    expect(await seenWith("")).toEqual([null, null, null]);
    const stranger = shop.rpc(LoyaltyService, await shop.tokenFor("customer", "ben"));
    expect((await stranger.batchListEntries({ customerIds: [id] })).pages).toEqual([]);
  });

  it("is paged newest first, and names a bad argument", async () => {
    const id = randomUUID();
    const order = historyOf(id);
    await deliver(order.confirmed, order.oneRefunded, order.cancelled);
    const page = "{ nodes { points } pageInfo { hasNextPage endCursor } }";
    const { entries } = await read("Customer", { id }, `loyalty { entries(first: 2) ${page} }`);
    expect(entries.nodes).toEqual([{ points: "-39" }, { points: "-20" }]);
    expect(entries.pageInfo.hasNextPage).toBe(true);
    const selection = `loyalty {
      rest: entries(after: "${entries.pageInfo.endCursor}") ${page}
      tooMany: entries(first: 251) ${page}
    }`;
    const { data, errors } = await entities("Customer", [{ id }], selection);
    expect(data._entities[0].loyalty.rest.nodes).toEqual([{ points: "59" }]);
    expect(errors).toMatchObject([{ extensions: { userErrors: [{ field: ["first"] }] } }]);
  });

  it("costs as many statements for thirty customers and orders as for one", async () => {
    const customers = Array.from({ length: 30 }, () => ({ id: randomUUID() }));
    const orders = customers.map(({ id }) => historyOf(id).confirmed);
    await deliverAtOnce(...orders);
    const statements = () => shop.logs.filter(({ sql, requestId }) => sql && requestId).length;
    for (const count of [1, 30]) {
      const before = statements();
      const selection = "loyalty { points entries(first: 1) { nodes { orderId } } }";
      const { data } = await entities("Customer", customers.slice(0, count), selection);
      const keys = orders.slice(0, count).map(({ id }) => ({ id }));
      await entities("Order", keys, "pointsEarned");
      expect(statements() - before).toBe(3);
      const newest = data._entities.map(({ loyalty }) => ({
        id: loyalty.entries.nodes[0].orderId,
      }));
      expect(newest).toEqual(keys);
    }
  });
});

it("keeps an order's first rate when the setting changes, and catches up after a stop", async () => {
  const id = randomUUID();
  const [earlier, later] = [historyOf(id), historyOf(id)];
  await deliver(earlier.confirmed);
  await shop.stop("loyalty");
  await shop.publish(OrderChangedSchema, earlier.id, { order: earlier.oneRefunded });
  shop.environment.STOA_LOYALTY_POINTS = "USD=10,JPY=0.01";
  await shop.start("loyalty");
  await handled(1);
  await deliver(later.confirmed, historyOf(id, { currency: "JPY", total: 1000n }).confirmed);
  expect(await ledgerOf(id)).toEqual({
    points: 648,
    changes: ["EARNED 59", "REVERSED -20", "EARNED 599", "EARNED 10"],
  });
});
