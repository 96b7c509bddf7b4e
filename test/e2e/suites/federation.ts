import { randomUUID } from "node:crypto";
import { describe, expect, it } from "vitest";
import { times } from "#test/commerce";
import { userErrors } from "#test/graphql";
import type { RunningShop } from "../running-shop.js";

export function federation(shop: RunningShop) {
  /** Counts what the services logged for one request. */
  async function measure(first: number) {
    const requestId = randomUUID();
    const query = `{
      orders(first: ${first}) {
        nodes {
          lines { variant { title product { title } stock { available } } }
          customer { email addresses { id } }
          payment { captured { amount } }
          shipments { id }
          timeline { kind }
        }
      }
    }`;
    const response = await fetch(`http://127.0.0.1:${shop.port}/graphql`, {
      method: "POST",
      headers: {
        "content-type": "application/json",
        authorization: `Bearer ${shop.staffToken}`,
        "x-request-id": requestId,
      },
      body: JSON.stringify({ query }),
    });
    const { data, errors } = await response.json();
    expect(errors).toBeUndefined();
    expect(data.orders.nodes.filter(({ customer, payment }) => customer && payment)).toHaveLength(
      first,
    );

    // Every process logs to one pipe, so once a later line is here, this request's lines are too.
    const marker = randomUUID();
    await fetch(`http://127.0.0.1:${shop.port}/graphql`, {
      method: "POST",
      headers: { "content-type": "application/json", "x-request-id": marker },
      body: JSON.stringify({ query: "{ products(first: 1) { nodes { id } } }" }),
    });
    await expect.poll(shop.output).toContain(marker);
    const lines = shop
      .output()
      .split("\n")
      .filter((line) => line.includes(requestId));
    const count = (kind: string) => lines.filter((line) => JSON.parse(line).msg === kind).length;
    return { rpcs: count("rpc"), statements: count("sql") };
  }

  describe("the federated graph", () => {
    it("needs as many RPCs and SQL statements for 100 orders as for one", async () => {
      const items = await times(20, () => shop.variant({ stock: 100 }));
      await times(10, async (index) => {
        const { token } = await shop.customer();
        for (let round = 0; round < 10; round++) {
          await shop.buy(
            [
              [items[index], 1],
              [items[10 + round], 2],
            ],
            { token },
          );
        }
      });
      const one = await measure(1);
      expect(one.rpcs).toBeGreaterThanOrEqual(6);
      expect(one.statements).toBeGreaterThanOrEqual(one.rpcs);
      expect(await measure(100)).toEqual(one);
    });

    it("shows a second mutation what the first one changed", async () => {
      const item = await shop.variant({ stock: 1 });
      const cartId = await shop.cart([]);
      const selection = "cart { lines { quantity variant { stock { available } } } }";
      const { data } = await shop.graphql(
        `mutation ($cartId: ID!, $id: ID!) {
          before: addToCart(cartId: $cartId, variantId: $id) { ${selection} }
          setStock(variantId: $id, onHand: 7) { stock { available } }
          after: addToCart(cartId: $cartId, variantId: $id) { ${selection} }
        }`,
        { cartId, id: item.id },
        shop.staffToken,
      );
      expect([data.before.cart.lines, data.after.cart.lines]).toEqual([
        [{ quantity: 1, variant: { stock: { available: 1 } } }],
        [{ quantity: 2, variant: { stock: { available: 7 } } }],
      ]);
    });

    it("keeps an order readable after its product is deleted", async () => {
      const item = await shop.variant();
      const order = await shop.buy([[item, 1]]);
      const remove = `mutation ($id: ID!) { deleteProduct(id: $id) { ${userErrors} } }`;
      await shop.mutate(remove, { id: item.productId }, shop.staffToken);
      const selection = "lines { title unitPrice { amount } variant { id stock { inStock } } }";
      expect(await shop.order(order.id, selection, order.orderToken)).toEqual({
        lines: [{ title: item.title, unitPrice: { amount: "10.00" }, variant: null }],
      });
    });
  });
}
