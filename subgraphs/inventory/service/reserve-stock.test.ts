import { randomUUID } from "node:crypto";
import { Code } from "@connectrpc/connect";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { InventoryService } from "#proto/inventory/v1/inventory_pb";
import { userErrors } from "#test/graphql";
import { refusalOf, type Shop, startShop } from "#test/shop";

let shop: Shop;
let inventory: ReturnType<typeof shop.rpc<typeof InventoryService>>;

beforeAll(async () => {
  shop = await startShop({ components: ["inventory"] });
  inventory = shop.rpc(InventoryService, shop.serviceToken);
});
afterAll(() => shop.dispose());

async function variantWith(onHand: number, allowBackorder = false) {
  const variantId = randomUUID();
  const insert = "insert into stock_levels (variant_id, allow_backorder) values ($1, $2)";
  await shop.sql("inventory", insert, [variantId, allowBackorder]);
  const staff = shop.rpc(InventoryService, shop.staffToken);
  await staff.adjustStock({ variantId, change: onHand, idempotencyKey: "delivery" });
  return variantId;
}

async function stockOf(variantId: string) {
  return (await inventory.batchGetStock({ variantIds: [variantId] })).stocks[0];
}

async function reserve(variantId: string, quantity: number, orderId = randomUUID()) {
  await inventory.reserveStock({ orderId, lines: [{ variantId, quantity }] });
  return orderId;
}

async function expire(orderId: string, variantId: string) {
  const overdue = "update reservations set expires_at = now() where order_id = $1";
  await shop.sql("inventory", overdue, [orderId]);
  await expect.poll(() => stockOf(variantId)).toMatchObject({ reserved: 0 });
}

describe("a reservation", () => {
  it("gives the last unit to one of many", async () => {
    const variantId = await variantWith(1);
    const tries = await Promise.allSettled(Array.from({ length: 20 }, () => reserve(variantId, 1)));
    expect(tries.filter(({ status }) => status === "fulfilled")).toHaveLength(1);
    expect(await stockOf(variantId)).toMatchObject({ inStock: false, available: 0, reserved: 1 });
  });

  it("holds all of its lines or none, and names the one that is short", async () => {
    const [plenty, scarce] = [await variantWith(9), await variantWith(2)];
    const lines = [plenty, scarce].map((variantId) => ({ variantId, quantity: 3 }));
    expect(await refusalOf(inventory.reserveStock({ orderId: randomUUID(), lines }))).toEqual([
      { code: "OUT_OF_STOCK", field: ["lines", "1", "quantity"], message: "Only 2 left." },
    ]);
    expect(await stockOf(plenty)).toMatchObject({ available: 9 });
  });

  it("holds once when it is repeated", async () => {
    const [variantId, orderId] = [await variantWith(5), randomUUID()];
    await Promise.all([1, 2, 3].map(() => reserve(variantId, 2, orderId)));
    expect(await stockOf(variantId)).toMatchObject({ available: 3 });
  });

  it("is refused when its release got there first", async () => {
    const [variantId, orderId] = [await variantWith(5), randomUUID()];
    await inventory.releaseReservation({ orderId });
    expect(await refusalOf(reserve(variantId, 1, orderId))).toMatchObject([{ code: "CONFLICT" }]);
    expect(await stockOf(variantId)).toMatchObject({ available: 5 });
  });

  it("is taken again after it expired, unless the units have gone", async () => {
    const variantId = await variantWith(1);
    const slow = await reserve(variantId, 1);
    await expire(slow, variantId);
    const quick = await reserve(variantId, 1);
    const tooLate = await refusalOf(inventory.commitReservation({ orderId: slow }));
    expect(tooLate).toMatchObject([{ code: "OUT_OF_STOCK" }]);
    await inventory.releaseReservation({ orderId: quick });
    await inventory.commitReservation({ orderId: slow });
    expect(await stockOf(variantId)).toMatchObject({ available: 0, reserved: 1 });
  });

  it("goes past zero for backorders, and holds nothing of what is untracked", async () => {
    const [backordered, untracked] = [await variantWith(1, true), randomUUID()];
    await reserve(backordered, 4);
    await reserve(untracked, 4);
    expect(await stockOf(backordered)).toMatchObject({ inStock: true, available: 0, reserved: 4 });
    expect((await stockOf(untracked)).available).toBeUndefined();
  });

  it("takes service credentials only", async () => {
    const staff = shop.rpc(InventoryService, shop.staffToken);
    await expect(staff.reserveStock({ orderId: "any" })).rejects.toMatchObject({
      code: Code.PermissionDenied,
    });
  });
});

describe("the ledger", () => {
  it("records each settlement once, and sums to the stock", async () => {
    const variantId = await variantWith(10);
    const orderId = await reserve(variantId, 6);
    const units = (quantity: number) => [{ variantId, quantity }];
    const parcel = { orderId, idempotencyKey: "parcel", shipped: units(3) };
    await Promise.all([inventory.settleReservation(parcel), inventory.settleReservation(parcel)]);
    await inventory.settleReservation({
      orderId,
      idempotencyKey: "refund",
      released: units(1),
      writtenOff: units(1),
      returned: units(2),
    });
    expect(await stockOf(variantId)).toMatchObject({ onHand: 8, reserved: 1, available: 7 });
    const { nodes } = await shop.field(
      `query ($variantId: ID!) {
        stockMovements(variantId: $variantId) { nodes { reason onHandChange reservedChange } }
      }`,
      { variantId },
      shop.staffToken,
    );
    expect(nodes.map(Object.values).reverse()).toEqual([
      ["ADJUSTED", 10, 0],
      ["RESERVED", 0, 6],
      ["SHIPPED", -3, -3],
      ["RELEASED", 0, -1],
      ["WRITTEN_OFF", -1, -1],
      ["RETURNED", 2, 0],
    ]);
  });

  it("refuses to take more than is on hand, and names the field", async () => {
    const input = { variantId: await variantWith(2), change: -3, idempotencyKey: "loss" };
    const payload = await shop.field(
      `mutation ($input: AdjustStockInput!) { adjustStock(input: $input) { ${userErrors} } }`,
      { input },
      shop.staffToken,
    );
    expect(payload.userErrors).toMatchObject([{ code: "INVALID", field: ["input", "change"] }]);
  });

  it("is closed to shoppers", async () => {
    const { data, errors } = await shop.graphql("{ stockLevels { nodes { onHand } } }");
    expect(data).toEqual({ stockLevels: null });
    expect(errors).toMatchObject([
      { path: ["stockLevels"], extensions: { code: "UNAUTHENTICATED" } },
    ]);
  });
});
