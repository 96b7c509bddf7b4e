import { randomUUID } from "node:crypto";
import { followUp } from "./after-sales.js";
import type { Client } from "./client.js";
import { addressAt, checkout, createCart, fillCart, saveAddress } from "./operations.js";
import { type Plan, plentifulCount } from "./plan.js";
import type { Account, Stocked } from "./stock-shop.js";
import type { Purchase, Units } from "./told.js";

export interface Visit {
  client: Client;
  staffToken: string;
  told: Stocked;
  plan: Plan;
}

interface Cart {
  cartId: string;
  lines: Units[];
  token?: string;
}

/** One shopper's whole visit. What they are told is added to `told`. */
export async function visitShop(visit: Visit): Promise<void> {
  const { told, plan } = visit;
  const account = plan.customer === undefined ? undefined : around(told.customers, plan.customer);
  const cart = await prepareCart(visit, account?.token);
  if (!cart) {
    return;
  }
  await Promise.all([
    buy(visit, cart),
    plan.twin === "other-key" && buy(visit, cart),
    account && plan.moves && queueMove(visit, account),
  ]);
}

async function prepareCart({ client, told, plan }: Visit, token?: string) {
  const created = await client.send(createCart({}, token));
  if (!created) {
    return undefined;
  }
  const cartId = created.payload.cart?.id;
  if (!cartId) {
    throw new Error(`Expected a cart, but got ${JSON.stringify(created)}.`);
  }
  const lines = linesOf(plan, told);
  const code = plan.usesCode ? around(told.codes, plan.rush).code : undefined;
  const filled = await client.send(fillCart({ cartId, lines, code }, token));
  const problems = Object.values(filled ?? {}).flatMap(({ userErrors }) => userErrors);
  // A shopper whose code is used up buys without it.
  if (problems.some(({ code }) => code !== "DISCOUNT_UNAVAILABLE")) {
    throw new Error(`Expected to fill ${cartId}, but got ${JSON.stringify(problems)}.`);
  }
  return filled && { cartId, lines, token };
}

function linesOf({ plentiful, rush, scarceQuantity }: Plan, { variants }: Stocked): Units[] {
  return [
    { variantId: around(variants, plentiful.index).id, quantity: plentiful.quantity },
    { variantId: around(variants, plentifulCount + rush).id, quantity: scarceQuantity },
  ].filter(({ quantity }) => quantity > 0);
}

async function buy(visit: Visit, { cartId, lines, token }: Cart): Promise<void> {
  const { client, told, plan } = visit;
  const { card } = plan;
  const purchase: Purchase = {
    key: randomUUID(),
    cartId,
    lines,
    card,
    isApproved: card === "challenge" ? plan.passesChallenge : card !== "decline",
    orders: [],
    refusals: [],
    wasConfirmed: false,
    commands: [],
  };
  told.purchases.push(purchase);
  const guest = { email: "guest@example.com", shippingAddress: addressAt("1 Guest Street") };
  const payment = { provider: "test", token: card };
  const input = { cartId, idempotencyKey: purchase.key, payment, ...(token ? {} : guest) };

  async function submit() {
    const payload = (await client.send(checkout({ input }, token)))?.payload;
    if (!payload?.order) {
      purchase.refusals.push(...(payload?.userErrors.slice(0, 1) ?? []).map(({ code }) => code));
      return undefined;
    }
    const { id, status, totals, lines } = payload.order;
    purchase.orders.push({ id, total: Number(totals.total.amount.replace(".", "")) });
    purchase.wasConfirmed ||= status === "CONFIRMED";
    return { id, status, lineId: lines[0].id, token: token ?? payload.orderToken ?? undefined };
  }

  const [first, second] = await Promise.all([submit(), plan.twin === "same-key" && submit()]);
  const order = first ?? second;
  if (order) {
    await followUp(visit, { purchase, order });
  }
}

function queueMove(visit: Visit, account: Account): Promise<void> {
  const move = account.lastMove.then(() => changeAddress(visit, account));
  account.lastMove = move.catch(() => {});
  return move;
}

async function changeAddress({ client, told, plan }: Visit, account: Account): Promise<void> {
  const street = `${plan.number} New Street`;
  const variables = { id: account.addressId, input: addressAt(street) };
  const answer = await client.send(saveAddress(variables, account.token));
  if (!answer) {
    account.unansweredStreets.push(street);
  } else if (answer.payload.savedAddress) {
    account.street = street;
    told.addressChanges += 1;
  } else {
    throw new Error(`Expected to save an address, but got ${JSON.stringify(answer)}.`);
  }
}

function around<Item>(items: Item[], index: number): Item {
  const item = items[index % items.length];
  if (item === undefined) {
    throw new RangeError("Expected a stocked shop, but a list is empty.");
  }
  return item;
}
