import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { password } from "#test/commerce";

// The tables in the manual are the tests' own, so the two cannot drift apart.
const manual = readFileSync(new URL("../../docs/operating/faults.md", import.meta.url), "utf8");

export const [behindTheGateway, frontDoors] = manual.match(/^\| Down .*?\n\n/gms).map((table) => {
  const [head, , ...rows] = table.trim().split("\n").map(cellsOf);
  return { columns: head.slice(1), rows };
});

function cellsOf(line: string): string[] {
  return line
    .split("|")
    .slice(1, -1)
    .map((cell) => cell.trim());
}

/** What each column means. Its queries are new each time, so none has a stale answer. */
export async function prepareActions(shop) {
  const item = await shop.variant({ stock: 10 });
  const { email } = await shop.customer();
  const { id } = await shop.buy([[item, 1]]);
  const [toFill, toBuy] = [await shop.cart([]), await shop.cart([[item, 1]])];
  const isAccepted = ({ userErrors }) => userErrors.length === 0;
  const signIn = `mutation { signIn(input: { email: "${email}", password: "${password}" }) { accessToken } }`;
  return {
    Browse: async () => (await shop.field(`{ variant(id: "${item.id}") { id } }`)).id === item.id,
    "See stock": async () => (await shop.stockOf(item)).onHand === 10,
    "Fill a cart": async () => isAccepted(await shop.addToCart(toFill, item)),
    "Sign in": async () => Boolean((await shop.field(signIn)).accessToken),
    "Read an order": async () => (await shop.order(id, "id")).id === id,
    "Check out": () => checkOut(shop, toBuy),
  };
}

async function checkOut(shop, cartId: string) {
  const { order } = await shop.checkout(cartId);
  const text = `select last_error from sagas where order_id = '${order.id}'`;
  await expect
    .poll(async () => (await shop.sql("orders", text)).every((saga) => saga.last_error))
    .toBe(true);
  const { status } = await shop.order(order.id, "status");
  return status === "CONFIRMED" || status;
}

export async function cellOf(action: () => Promise<boolean | string>) {
  try {
    const outcome = await action();
    return outcome === true ? "Yes" : `\`${outcome}\``;
  } catch (error) {
    if (error.cause?.code === "ECONNREFUSED") {
      return "Closed";
    }
    return error.message.includes("UNAVAILABLE") ? "No" : error.message;
  }
}
