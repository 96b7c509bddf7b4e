import { type Address, isSameAddress } from "#platform/address/address";
import { refuse } from "#platform/rpc/refusal";
import { conflict, type Decision } from "./command.js";
import { hasUnshippedUnits } from "./fulfilment.js";
import type { Order } from "./order.js";
import type { Actor } from "./timeline.js";

export function confirmAddress(order: Order, given: Address | undefined, actor: Actor): Decision {
  const current = order.shippingAddress;
  if (!current || !hasUnshippedUnits(order)) {
    throw conflict("orderId", "This order has nothing left to ship.");
  }
  const address = given ?? current;
  const isKept = isSameAddress(address, current);
  if (isKept && !order.addressHold) {
    return { change: { order: { ...order, replicaVersion: undefined }, entries: [] } };
  }
  if (actor.kind !== "STAFF" && !order.addressHold) {
    throw conflict("orderId", "Only staff can change this order's address.");
  }
  // Shipping and tax were priced for the first address. Staff may take the difference on themselves.
  if (actor.kind !== "STAFF" && address.country !== current.country) {
    const message = "For another country, cancel this order and check out again.";
    throw refuse("CONFLICT", ["address", "country"], message);
  }
  const message = isKept ? "The address was confirmed." : "The address was changed.";
  return {
    change: {
      order: {
        ...order,
        shippingAddress: address,
        addressHold: undefined,
        replicaVersion: undefined,
      },
      entries: [{ kind: "ADDRESS_CONFIRMED", message, actor }],
    },
  };
}
