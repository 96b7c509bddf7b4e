import { setTimeout as pause } from "node:timers/promises";
import { z } from "zod";
import { components } from "../../cli/components.js";
import type { Shop } from "./shop.js";

const longestStandstillMs = 90_000;
const longestSettlingMs = 900_000;
const runningDomains = components.filter(({ isDomain, backend }) => isDomain && !backend);

const cents = z.coerce.number();
const lineUnits = z.object({ lineId: z.string(), quantity: z.number() });
const request = z.object({ key: z.string() });

const order = z.object({
  id: z.string(),
  key: z.string(),
  status: z.string(),
  isPaid: z.boolean(),
  failure: z.array(z.object({ code: z.string() })).optional(),
  cart: z.object({ id: z.string() }),
  lines: z.array(z.object({ id: z.string(), variantId: z.string(), quantity: z.number() })),
  totals: z.object({ total: cents }),
  discount: z.object({ code: z.string() }).optional(),
  parcels: z.array(z.object({ id: z.string(), request, lines: z.array(lineUnits) })),
  refunds: z.array(
    z.object({
      request: request.optional(),
      amount: cents,
      lines: z.array(lineUnits.extend({ unshipped: z.number() })),
    }),
  ),
});

const charge = z.object({ orderId: z.string(), state: z.string(), amount: cents, refunded: cents });
const level = z.object({ variantId: z.string(), onHand: z.number(), reserved: z.number() });
const discount = z.object({ code: z.string(), timesUsed: z.number() });
const shipment = z.object({ id: z.string(), orderId: z.string() });
const addressBook = z.object({
  id: z.string(),
  version: z.number(),
  street: z.string().nullable(),
});

export type Stored = Awaited<ReturnType<typeof readStored>>;
export type StoredOrder = z.output<typeof order>;

export async function readStored(shop: Shop) {
  const orders = `
    select state || jsonb_build_object('id', id, 'key', idempotency_key) as "order"
    from orders`;
  const charges = `select order_id as "orderId", state, amount, refunded from test_charges`;
  const levels = `select variant_id as "variantId", on_hand as "onHand", reserved from stock_levels`;
  const discounts = `select code, times_used as "timesUsed" from discounts`;
  const shipments = `select id, order_id as "orderId" from shipments`;
  return {
    orders: (await shop.query("orders", orders, z.object({ order }))).map((row) => row.order),
    charges: await shop.query("payments", charges, charge),
    levels: await shop.query("inventory", levels, level),
    discounts: await shop.query("pricing", discounts, discount),
    shipments: await shop.query("shipping", shipments, shipment),
    ...(await readAddressBooks(shop)),
  };
}

export function isSold({ status }: StoredOrder): boolean {
  return !["PENDING", "AWAITING_PAYMENT", "FAILED", "CANCELLED"].includes(status);
}

/** Waits for sagas, events and the replica. Gives what is left if they stop making headway. */
export async function waitUntilSettled(shop: Shop, signal: AbortSignal): Promise<string[]> {
  const began = Date.now();
  let headwayAt = began;
  let least = Number.POSITIVE_INFINITY;
  for (;;) {
    const backlog = [...(await readBacklog(shop))].filter(([, count]) => count > 0);
    const total = backlog.reduce((sum, [, count]) => sum + count, 0);
    const isConsuming = await isAnyConsuming(shop);
    if (total < least || isConsuming) {
      least = Math.min(least, total);
      headwayAt = Date.now();
    }
    const giveUpAt = Math.min(headwayAt + longestStandstillMs, began + longestSettlingMs);
    if ((total === 0 && !isConsuming) || Date.now() > giveUpAt) {
      return backlog.map(([what, count]) => `${what}: ${count} left`);
    }
    await pause(1500, undefined, { signal });
  }
}

async function readBacklog(shop: Shop): Promise<Map<string, number>> {
  const backlog = new Map([["sagas", await countRows(shop, "orders", "sagas")]]);
  for (const { name } of runningDomains) {
    const unpublished = await countRows(shop, name, "outbox where published_at is null");
    backlog.set(`the outbox of ${name}`, unpublished);
  }
  const { accounts, replicas } = await readAddressBooks(shop);
  const versions = new Map(replicas.map(({ id, version }) => [id, version]));
  const stale = accounts.filter(({ id, version }) => versions.get(id) !== version);
  return backlog.set("stale replicas", stale.length);
}

async function isAnyConsuming(shop: Shop): Promise<boolean> {
  for (const { name } of runningDomains) {
    if ((await countRows(shop, name, "inbox where handled_at > now() - interval '2 s'")) > 0) {
      return true;
    }
  }
  return false;
}

async function countRows(shop: Shop, domain: string, rows: string): Promise<number> {
  return (await shop.query(domain, `select 1 from ${rows}`, z.unknown())).length;
}

async function readAddressBooks(shop: Shop) {
  const columns = "id, version, addresses #>> '{0,address,line1}' as street";
  const accounts = `select ${columns} from accounts where role = 'customer'`;
  return {
    accounts: await shop.query("customers", accounts, addressBook),
    replicas: await shop.query("orders", `select ${columns} from customer_replicas`, addressBook),
  };
}
