import { randomUUID } from "node:crypto";
import { describe, expect, it } from "vitest";
import { leeds, london, password } from "#test/commerce";
import { userErrors } from "#test/graphql";
import type { RunningShop } from "../running-shop.js";

export function selling(shop: RunningShop) {
  describe("selling", () => {
    it("takes a customer from browsing to a delivered order, live", async () => {
      const item = await shop.variant({ price: "12.50", stock: 5 });
      const found = await shop.field(
        `query ($search: String) {
          products(filter: { search: $search }) {
            nodes { variants { id price { amount currency } stock { inStock available } } }
          }
        }`,
        { search: item.title },
      );
      expect(found.nodes[0].variants).toEqual([
        {
          id: item.id,
          price: { amount: "12.50", currency: "USD" },
          stock: { inStock: true, available: 5 },
        },
      ]);

      const { email } = await shop.customer();
      const credentials = { email: email.toUpperCase(), password };
      const { accessToken: token } = await shop.send(
        "signIn",
        "SignInInput",
        credentials,
        "accessToken",
      );
      const cartId = await shop.cart([[item, 2]], { token });
      const preview = await shop.preview({ cartId }, token);
      expect(preview).toMatchObject({
        shippingAddress: { city: "London" },
        shippingOptions: [{ method: { name: "Post" }, price: { amount: "5.00" } }],
        totals: { total: { amount: "30.00" } },
        problems: [],
      });

      const { order } = await shop.checkout(cartId, { token, expectedTotal: preview.totals.total });
      const updates = shop.subscribe(
        `subscription ($id: ID!) {
          orderUpdated(id: $id) {
            version status customer { email } payment { captured { amount } }
            shipments { id trackingNumber }
          }
        }`,
        { id: order.id },
        token,
      );
      expect(
        await updates.until(({ payment }) => payment?.captured.amount === "30.00"),
      ).toMatchObject({
        status: "CONFIRMED",
        customer: { email },
        shipments: [],
      });
      await shop.ship(order.id, { carrier: "Post", trackingNumber: "AB123" });
      const { shipments } = await updates.until(({ status }) => status === "SHIPPED");
      expect(shipments).toMatchObject([{ trackingNumber: "AB123" }]);
      const deliver = `mutation ($id: ID!) { markShipmentDelivered(id: $id) { ${userErrors} } }`;
      await shop.mutate(deliver, { id: shipments[0].id }, shop.staffToken);
      await updates.until(({ status }) => status === "DELIVERED");
      await updates.close();

      const versions = updates.seen.map(({ data }) => data.orderUpdated.version);
      expect(versions).toEqual([...new Set(versions)].sort((left, right) => left - right));
      await expect.poll(() => shop.cartLines(cartId, token)).toEqual([]);
      await expect.poll(() => shop.stockOf(item)).toEqual({ available: 3, onHand: 3, reserved: 0 });
      const { timeline } = await shop.order(order.id, "timeline { kind actor actorId }", token);
      expect(timeline.map(({ kind, actor, actorId }) => [kind, actor, actorId])).toEqual([
        ["PLACED", "CUSTOMER", null],
        ["CONFIRMED", "SYSTEM", null],
        ["PAYMENT_CAPTURED", "SYSTEM", null],
        ["SHIPPED", "STAFF", null],
        ["DELIVERED", "STAFF", null],
      ]);
    });

    it("shows an order to its buyer and to staff, and to nobody else", async () => {
      const item = await shop.variant();
      const [buyer, stranger] = [await shop.customer(), await shop.customer()];
      const own = await shop.buy([[item, 1]], { token: buyer.token });
      const guests = await shop.buy([[item, 1]]);
      expect(await shop.order(guests.id, "id", guests.orderToken)).toEqual({ id: guests.id });
      for (const token of ["", stranger.token, guests.orderToken]) {
        expect(await shop.order(own.id, "id", token)).toBeNull();
        const updates = shop.subscribe(
          `subscription { orderUpdated(id: "${own.id}") { id } }`,
          {},
          token,
        );
        expect([await updates.next(), await updates.next()]).toEqual([
          { data: { orderUpdated: null } },
          undefined,
        ]);
        await updates.close();
      }
      expect((await shop.cancel(own.id, stranger.token)).userErrors).toMatchObject([
        { code: "NOT_FOUND", field: ["id"] },
      ]);
      const list = "{ orders { nodes { id } } }";
      expect((await shop.field(list, {}, buyer.token)).nodes).toEqual([{ id: own.id }]);
      expect((await shop.field(list, {}, stranger.token)).nodes).toEqual([]);
    });

    it("lets a customer ship somewhere other than their saved address", async () => {
      const { token } = await shop.customer();
      const order = await shop.buy([[await shop.variant(), 1]], { token, shippingAddress: leeds });
      expect(order.shippingAddress).toEqual({ city: "Leeds" });
    });

    it("gives the same order for the same key, and a conflict for other input", async () => {
      const cartId = await shop.cart([[await shop.variant(), 1]]);
      const idempotencyKey = randomUUID();
      const first = await shop.checkout(cartId, { idempotencyKey });
      expect((await shop.checkout(cartId, { idempotencyKey })).order.id).toBe(first.order.id);
      const other = await shop.checkout(cartId, { idempotencyKey, shippingAddress: leeds });
      expect(other.userErrors).toMatchObject([
        { code: "CONFLICT", field: ["input", "idempotencyKey"] },
      ]);
    });

    it("keeps an item that is in both the guest cart and the saved one, at the larger quantity", async () => {
      const [both, guestOnly] = [await shop.variant(), await shop.variant()];
      const { email, token } = await shop.customer();
      await shop.cart([[both, 2]], { token });
      const guestCartId = await shop.cart([
        [both, 3],
        [guestOnly, 1],
      ]);
      const { cartId } = await shop.send(
        "signIn",
        "SignInInput",
        { email, password, guestCartId },
        "cartId",
      );
      expect(await shop.cartLines(cartId, token)).toEqual([
        { variantId: both.id, quantity: 3 },
        { variantId: guestOnly.id, quantity: 1 },
      ]);
    });

    it.each([
      [{ email: null }, ["email"]],
      [{ email: "not an address" }, ["email"]],
      [{ shippingAddress: null }, ["shippingAddress"]],
      [{ shippingAddress: { ...london, postalCode: "12" } }, ["shippingAddress", "postalCode"]],
      [{ shippingAddress: { ...london, name: "Nul\0" } }, ["shippingAddress", "name"]],
      [{ shippingMethodId: "pigeon" }, ["shippingMethodId"]],
      [{ idempotencyKey: " " }, ["idempotencyKey"]],
      [{ payment: { provider: "barter" } }, ["payment", "provider"]],
      [{ pay: "4242 4242 4242 4242" }, ["payment", "token"]],
      [{ expectedTotal: { amount: "1.005", currency: "USD" } }, ["expectedTotal", "amount"]],
      [{ expectedTotal: { amount: "1", currency: "XYZ" } }, ["expectedTotal", "currency"]],
    ])("refuses a checkout with %j, names the field and keeps the cart", async (input, field) => {
      const cartId = await shop.cart([[await shop.variant(), 1]]);
      const refused = await shop.checkout(cartId, input);
      expect(refused.userErrors).toMatchObject([{ code: "INVALID", field: ["input", ...field] }]);
      expect((await shop.checkout(cartId)).userErrors).toEqual([]);
    });

    it.each([0, -1, 2 ** 31 - 1])("refuses a quantity of %i", async (quantity) => {
      const added = await shop.addToCart(await shop.cart([]), await shop.variant(), quantity);
      expect(added.userErrors).toMatchObject([{ code: "INVALID", field: ["quantity"] }]);
    });

    it.each(["order", "cart", "variant"])(
      "names the id of a %s that cannot be one",
      async (name) => {
        const { errors } = await shop.graphql(`query ($id: ID!) { ${name}(id: $id) { id } }`, {
          id: "\0",
        });
        expect(errors).toMatchObject([{ extensions: { userErrors: [{ field: ["id"] }] } }]);
      },
    );

    it("refuses an empty cart, and one whose product is gone", async () => {
      const item = await shop.variant();
      const [empty, stale] = [await shop.cart([]), await shop.cart([[item, 1]])];
      const remove = `mutation ($id: ID!) { deleteProduct(id: $id) { ${userErrors} } }`;
      await shop.mutate(remove, { id: item.productId }, shop.staffToken);
      const field = ["input", "cartId"];
      expect((await shop.checkout(empty)).userErrors).toMatchObject([{ code: "INVALID", field }]);
      expect((await shop.checkout(stale)).userErrors).toMatchObject([{ code: "NOT_FOUND", field }]);
    });
  });
}
