import { randomUUID } from "node:crypto";
import { vi } from "vitest";
import { staffRoles } from "#platform/auth/staff-roles";
import { commerce, london, password } from "#test/commerce";
import type { Shop } from "#test/shop";
import { createMakers } from "./makers.js";

export type World = Awaited<ReturnType<typeof createWorld>>;

/** A shop in which the owner has bought, been shipped to and been told, and one of each caller. */
export async function createWorld(shop: Shop) {
  const store = commerce(shop);
  const street = "77 Marrowbone Lane";
  const owner = { ...(await store.customer({ ...london, line1: street })), street };
  const other = await store.customer();
  const variant = await store.variant({ stock: 100_000 });
  const makers = createMakers({ shop, owner, variant });
  const [method, endpoint, code] = [
    await makers.newMethod(),
    await makers.newEndpoint(),
    await store.discount({ percentOff: "10" }),
  ];
  const order = await store.buy([[variant, 1]], { token: owner.token, code });
  await store.ship(order.id, { trackingNumber: "TRACK77" });
  const othersOrder = await store.buy([[variant, 1]], { token: other.token });
  const openOrder = await makers.newOrder();

  function idOf(list: string) {
    const read = () => shop.field(`{ ${list} { nodes { id } } }`, {}, shop.staffToken);
    return once(async () => (await read()).nodes[0]?.id);
  }

  const values = {
    owner,
    variant,
    method,
    endpoint,
    code,
    order,
    password,
    shipment: await idOf("shipments"),
    mail: await idOf(`mailMessages(filter: { orderId: "${order.id}" })`),
    delivery: await idOf("webhookDeliveries"),
  };
  await once(async () => (await store.order(order.id, "pointsEarned")).pointsEarned);

  const inbox = await shop.field("{ me { notifications { nodes { id } } } }", {}, owner.token);
  values.notification = inbox.notifications.nodes[0].id;

  const tokens = {
    stranger: othersOrder.orderToken,
    guest: order.orderToken,
    other: other.token,
    owner: owner.token,
    service: shop.serviceToken,
  };
  for (const role of staffRoles) {
    const credentials = { email: `${randomUUID()}@example.com`, password };
    await store.asStaff("createStaffAccount", "StaffAccountInput", {
      ...credentials,
      name: role,
      roles: [role],
    });
    tokens[role] = (
      await store.send("signIn", "SignInInput", credentials, "accessToken")
    ).accessToken;
  }

  /** Changes an order of the owner's, then one of the other customer's, for streams to tell of. */
  async function stir() {
    const query = `mutation ($id: ID!, $address: AddressInput) {
      confirmShippingAddress(orderId: $id, address: $address) { userErrors { message } }
    }`;
    const line2 = randomUUID();
    await shop.mutate(
      query,
      { id: openOrder.id, address: { ...london, line1: street, line2 } },
      shop.staffToken,
    );
    await shop.mutate(
      query,
      { id: othersOrder.id, address: { ...london, line2 } },
      shop.staffToken,
    );
  }

  return { values, makers, tokens, stir, privateTexts: [owner.email, street] };
}

/** Waits for what an event has yet to bring about. */
function once(read: () => Promise<unknown>) {
  return vi.waitUntil(read, { timeout: 60_000 });
}
