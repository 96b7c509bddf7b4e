import { randomUUID } from "node:crypto";
import { operationNamed, persistedUrl } from "#test/mobile";
import type { Meter } from "./meter.js";

/** As an app: the reference operations by id, queries by GET, and a bearer token. */
export function mobileJourneys(url: string) {
  const headers: Record<string, string> = { "apollographql-client-version": "1.0.0" };

  async function query(meter: Meter, name: string, variables?: object) {
    return (await meter.send(persistedUrl(url, name, variables), { headers })).value;
  }

  async function mutate(meter: Meter, name: string, given?: object) {
    const extensions = { persistedQuery: { version: 1, sha256Hash: operationNamed(name).id } };
    const body = { extensions, variables: { idempotencyKey: randomUUID(), ...given } };
    return (await meter.send(url, { headers, body })).value;
  }

  return {
    async browse(meter: Meter, { search, handles }) {
      const first = await query(meter, "Feed", { width: 540 });
      const second = await query(meter, "Feed", { width: 540, after: first.pageInfo.endCursor });
      const found = await query(meter, "Feed", { width: 540, filter: { search } });
      const seen = [...first.nodes, ...second.nodes, ...found.nodes];
      for (const handle of handles) {
        seen.push(await query(meter, "Product", { handle, width: 1080 }));
      }
      return seen.map(({ title }) => title);
    },

    async buy(meter: Meter, { handles, credentials, payment }) {
      const guestCartId = (await mutate(meter, "CreateCart")).cart.id;
      for (const handle of handles) {
        const { variants } = await query(meter, "Product", { handle, width: 1080 });
        await mutate(meter, "AddToCart", { cartId: guestCartId, variantId: variants[0].id });
      }
      await query(meter, "Cart", { id: guestCartId, width: 240 });
      const { accessToken, cartId } = await mutate(meter, "SignIn", {
        ...credentials,
        guestCartId,
      });
      headers.authorization = `Bearer ${accessToken}`;
      const { total: amount, currency } = await query(meter, "Checkout", { cartId });
      const purchase = { cartId, payment, expectedTotal: { amount, currency } };
      return { id: (await mutate(meter, "PlaceOrder", purchase)).order.id, total: amount };
    },

    async account(meter: Meter) {
      const { orders } = await query(meter, "Home", { width: 540 });
      const { number } = await query(meter, "Order", { id: orders[0].id, width: 240 });
      return { orderCount: orders.length, number };
    },
  };
}
