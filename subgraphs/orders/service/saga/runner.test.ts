import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { type Commerce, commerce } from "#test/commerce";
import { userErrors } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";

let shop: Shop;
let act: Commerce;

beforeAll(async () => {
  shop = await startShop({
    components: ["catalog", "carts", "pricing", "shipping"],
    apart: ["orders", "inventory", "payments"],
    environment: { STOA_STUCK_AFTER_SECONDS: "0" },
  });
  act = commerce(shop);
  await act.openForBusiness();
});
afterAll(() => shop.dispose());

const sagaCount = async () => (await shop.sql("orders", "select from sagas")).length;

async function chargeOf(orderId: string) {
  const text = "select state, amount, refunded from test_charges where order_id = $1";
  return (await shop.sql("payments", text, [orderId]))[0];
}

async function backdate(orderId: string, field: string) {
  const text = `update orders set state = state || '{"${field}": "2001-01-01T00:00:00Z"}' where id = $1`;
  await shop.sql("orders", text, [orderId]);
}

describe("a saga", () => {
  it("is finished by another instance after a crash that follows any one step", async () => {
    // The worst moment to crash is when a step has happened and is not yet recorded. This stops
    // each order there, at the step that its email names.
    await shop.sql(
      "orders",
      `create function crash() returns trigger language plpgsql as $$
       begin
         if (select email from orders where id = old.order_id)
           = lower(old.steps -> 0 ->> 'name') || '@example.com'
         then raise exception 'crash';
         end if;
         return coalesce(new, old);
       end $$;
       create trigger crash before update of steps or delete on sagas
         for each row execute function crash()`,
    );
    const forward = ["reserveStock", "redeemDiscount", "authorizePayment", "commitStock"];
    forward.push("confirm", "capturePayment", "completeCart");
    const backward = ["reversePayment", "releaseDiscount", "releaseStock"];
    const item = await act.variant({ stock: 20 });
    const code = await act.discount({ percentOff: "10" });
    await Promise.all(
      [...forward, ...backward].map(async (step) => {
        const pay = backward.includes(step) ? "decline-capture" : "ok";
        await act.checkout(await act.cart([[item, 1]], { code }), {
          pay,
          email: `${step}@example.com`,
        });
      }),
    );
    const heads = "select steps -> 0 ->> 'name' as name from sagas order by 1";
    await expect
      .poll(async () => (await shop.sql("orders", heads)).map(({ name }) => name).sort())
      .toEqual([...forward, ...backward].sort());

    await shop.stop("orders");
    await shop.sql("orders", "drop function crash cascade");
    await shop.start("orders");
    await expect.poll(sagaCount).toBe(0);

    for (const { id, email, status } of await shop.sql("orders", "select * from orders")) {
      const isSold = forward.some((step) => email === `${step.toLowerCase()}@example.com`);
      expect([email, status]).toEqual([email, isSold ? "CONFIRMED" : "CANCELLED"]);
      expect((await chargeOf(id)).state === "captured").toBe(isSold);
      const { timeline } = await act.order(id, "timeline { kind }");
      expect(new Set(timeline.map(({ kind }) => kind)).size).toBe(timeline.length);
    }
    expect(await act.stockOf(item)).toEqual({ available: 13, onHand: 20, reserved: 7 });
    const { nodes } = await shop.field(
      "{ discounts { nodes { timesUsed } } }",
      {},
      shop.staffToken,
    );
    expect(nodes).toEqual([{ timesUsed: 7 }]);
  });

  it("compensates in reverse, and shows staff a step that keeps failing", async () => {
    const item = await act.variant({ stock: 1 });
    const { order, orderToken } = await act.checkout(await act.cart([[item, 1]]), {
      pay: "challenge",
    });
    await act.until(order.id, ({ status }) => status === "AWAITING_PAYMENT");
    await shop.stop("payments");
    expect((await act.cancel(order.id)).order.status).toBe("CANCELLED");

    const stuck =
      "{ orders(filter: { stuck: true }) { nodes { id stuckSteps { step lastError } } } }";
    const lastError = expect.stringContaining("payments is unavailable");
    await expect
      .poll(() => shop.field(stuck, {}, shop.staffToken))
      .toEqual({ nodes: [{ id: order.id, stuckSteps: [{ step: "reversePayment", lastError }] }] });
    expect(await act.order(order.id, "stuckSteps { step }", orderToken)).toEqual({
      stuckSteps: [],
    });
    expect(await act.stockOf(item)).toMatchObject({ reserved: 1 });

    await shop.start("payments");
    const retry = `mutation ($id: ID!) { retryOrder(id: $id) { ${userErrors} } }`;
    await shop.mutate(retry, { id: order.id }, shop.staffToken);
    await expect.poll(sagaCount).toBe(0);
    expect(await chargeOf(order.id)).toMatchObject({ state: "voided" });
    expect(await act.stockOf(item)).toMatchObject({ reserved: 0 });
  });

  it("fails an order whose challenge is never answered, and frees its cart", async () => {
    const cartId = await act.cart([[await act.variant({ stock: 1 }), 1]]);
    const { order } = await act.checkout(cartId, { pay: "challenge" });
    await act.until(order.id, ({ status }) => status === "AWAITING_PAYMENT");
    expect((await act.checkout(cartId)).userErrors).toMatchObject([{ code: "CONFLICT" }]);
    await backdate(order.id, "paymentDueAt");
    await expect.poll(sagaCount).toBe(0);
    expect(await act.order(order.id)).toMatchObject({
      status: "FAILED",
      payment: { status: "VOIDED" },
    });
    expect((await act.checkout(cartId)).userErrors).toEqual([]);
  });

  it("gives up on a checkout that an outage has held for too long", async () => {
    const item = await act.variant({ stock: 1 });
    const cartId = await act.cart([[item, 1]]);
    await shop.stop("inventory");
    const { order } = await act.checkout(cartId);
    await backdate(order.id, "placedAt");
    await act.until(order.id, ({ status }) => status === "FAILED");
    await shop.start("inventory");
    await expect.poll(sagaCount).toBe(0);
    expect(await chargeOf(order.id)).toBeUndefined();
    expect(await act.stockOf(item)).toMatchObject({ available: 1 });
  });

  it("cannot rewrite the timeline", async () => {
    await act.buy([[await act.variant(), 1]]);
    await expect(shop.sql("orders", "delete from timeline")).rejects.toThrow("append-only");
  });
});
