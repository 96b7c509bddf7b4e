// Holds the other domains' books, and the payment provider's, against the orders.
import type { Told } from "../load/told.js";
import { isSold, type Stored, type StoredOrder } from "../stored.js";
import { type Findings, groupBy } from "./violation.js";

export function* checkCharges({ orders, charges }: Stored): Findings {
  const byOrder = new Map(charges.map((charge) => [charge.orderId, charge]));
  for (const order of orders.filter(isSold)) {
    const charge = byOrder.get(order.id);
    byOrder.delete(order.id);
    const refunded = sumOf(order.refunds, ({ amount }) => amount);
    const expected = describe({ state: "captured", amount: order.totals.total, refunded });
    const found = charge ? describe(charge) : "nothing";
    if (found !== expected) {
      const detail = `${order.id} should have ${expected}, and the provider has ${found}`;
      yield { rule: "charge-equals-total", detail };
    }
  }
  for (const charge of byOrder.values()) {
    const { orderId, state, amount, refunded } = charge;
    if (state !== "voided" && state !== "declined" && refunded !== amount) {
      const detail = `${orderId} was not sold, and the provider has ${describe(charge)}`;
      yield { rule: "nothing-kept-unsold", detail };
    }
  }
}

export function* checkStock({ variants }: Told, { orders, levels }: Stored): Findings {
  const sales = groupBy(orders.filter(isSold).flatMap(salesOf), ({ variantId }) => variantId);
  for (const { id, stock } of variants) {
    const sold = sumOf(sales.get(id) ?? [], (sale) => sale.sold);
    const shipped = sumOf(sales.get(id) ?? [], (sale) => sale.shipped);
    if (sold > stock) {
      yield { rule: "no-oversell", detail: `${sold} of ${id} were sold, out of ${stock}` };
    }
    const level = levels.find(({ variantId }) => variantId === id);
    const expected = `${stock - shipped} on hand and ${sold - shipped} reserved`;
    const found = `${level?.onHand} on hand and ${level?.reserved} reserved`;
    if (found !== expected) {
      const detail = `${id} should have ${expected}, and has ${found}`;
      yield { rule: "stock-equals-orders", detail };
    }
  }
}

export function* checkCodes({ codes }: Told, { orders, discounts }: Stored): Findings {
  const uses = groupBy(orders.filter(isSold), ({ discount }) => discount?.code ?? "");
  for (const { code, limit } of codes) {
    const used = uses.get(code)?.length ?? 0;
    const counted = discounts.find((discount) => discount.code === code)?.timesUsed;
    if (used > limit || used !== counted) {
      const detail = `${code} allows ${limit} uses, counts ${counted}, and is on ${used} orders`;
      yield { rule: "code-within-limit", detail };
    }
  }
}

export function* checkShipments({ orders, shipments }: Stored): Findings {
  const byOrder = groupBy(shipments, ({ orderId }) => orderId);
  for (const { id, parcels } of orders) {
    const count = byOrder.get(id)?.length ?? 0;
    if (count !== parcels.length) {
      const detail = `${id} was shipped ${parcels.length} times, and shipping has ${count}`;
      yield { rule: "commands-happen-once", detail };
    }
  }
}

export function* checkAddresses({ customers }: Told, { accounts, replicas }: Stored): Findings {
  for (const { id, street, unansweredStreets } of customers) {
    const owned = accounts.find((account) => account.id === id)?.street;
    const copied = replicas.find((replica) => replica.id === id)?.street;
    if (copied !== owned || ![street, ...unansweredStreets].includes(owned ?? "")) {
      const detail = `${id} saved "${street}"; customers has "${owned}", and orders "${copied}"`;
      yield { rule: "address-is-last-saved", detail };
    }
  }
}

/** Units that are refunded before they ship go back on sale. Shipped ones do not. */
function salesOf({ lines, refunds, parcels }: StoredOrder) {
  return lines.map(({ id, variantId, quantity }) => {
    const isThis = ({ lineId }: { lineId: string }) => lineId === id;
    const refunded = refunds.flatMap((refund) => refund.lines).filter(isThis);
    const shipped = parcels.flatMap((parcel) => parcel.lines).filter(isThis);
    return {
      variantId,
      sold: quantity - sumOf(refunded, (line) => line.unshipped),
      shipped: sumOf(shipped, (line) => line.quantity),
    };
  });
}

function describe(charge: { state: string; amount: number; refunded: number }): string {
  return `${charge.amount} ${charge.state} and ${charge.refunded} refunded`;
}

function sumOf<Item>(items: Item[], numberOf: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + numberOf(item), 0);
}
