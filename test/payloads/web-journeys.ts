import { randomUUID } from "node:crypto";
import { stripIgnoredCharacters } from "graphql";
import { webOperation } from "#test/web";
import type { Meter } from "./meter.js";

/** As a page: one whole-page query by POST, minified, and the session cookie. */
export function webJourneys(url: string) {
  const headers: Record<string, string> = {};

  async function send(meter: Meter, query: string, variables?: object) {
    const body = { query: stripIgnoredCharacters(query), variables };
    const answer = await meter.send(url, { headers, body });
    for (const cookie of answer.headers["set-cookie"] ?? []) {
      headers.cookie = cookie.split(";")[0];
    }
    return answer.value;
  }

  function ask(meter: Meter, name: string, variables?: Record<string, unknown>) {
    return send(meter, webOperation(name, variables).query, variables);
  }

  // A product page only updates its badge, as the app does.
  const addToCart = `mutation ($variantId: ID!) {
    addToCart(variantId: $variantId) { cart { itemCount } userErrors { code field message } }
  }`;

  return {
    async browse(meter: Meter, { search, handles }) {
      const listing = await ask(meter, "listingPage");
      const found = await ask(meter, "listingPage", { filter: { search } });
      const seen = [...listing.nodes, ...found.nodes];
      for (const handle of handles) {
        seen.push((await ask(meter, "productPage", { handle })).product);
      }
      return seen.map(({ title }) => title);
    },

    async buy(meter: Meter, { handles, credentials, payment }) {
      for (const handle of handles) {
        const { product } = await ask(meter, "productPage", { handle });
        await send(meter, addToCart, { variantId: product.variants[0].id });
      }
      await ask(meter, "cartPage");
      await ask(meter, "signIn", { input: credentials });
      const { amount, currency } = (await ask(meter, "checkoutPage")).totals.total;
      const input = { idempotencyKey: randomUUID(), payment, expectedTotal: { amount, currency } };
      return { id: (await ask(meter, "checkout", { input })).order.id, total: amount };
    },

    async account(meter: Meter) {
      const { nodes } = (await ask(meter, "accountPage")).orders;
      const { order } = await ask(meter, "orderPage", { id: nodes[0].id });
      return { orderCount: nodes.length, number: order.number };
    },
  };
}
