import { isSameAddress } from "#platform/address/address";
import type { Order } from "./order.js";
import { defaultAddressOf, type Replica } from "./replica.js";
import type { Change, Entry } from "./timeline.js";

/** What one version of a customer means for an order of theirs. Undefined if nothing. */
export function applyCustomerNews(order: Order, customer: Replica): Change | undefined {
  if (order.isErased) {
    return undefined;
  }
  if (customer.erased) {
    const entry: Entry = { kind: "CONTACT_CHANGED", message: "The buyer's data was erased." };
    return { order: { ...order, isErased: true }, entries: [entry] };
  }
  if (order.email === undefined && customer.email !== null) {
    const entry: Entry = { kind: "CONTACT_CHANGED", message: "Added the account's email address." };
    return { order: { ...order, email: customer.email }, entries: [entry] };
  }
  return checkAddress(order, customer);
}

/** A change made after the order does not concern it. One made before it, and heard late, does. */
function checkAddress(order: Order, customer: Replica): Change | undefined {
  const { replicaVersion, shippingAddress, placedAt } = order;
  const changedAt = customer.defaultAddressChangedAt;
  const isUnseen = replicaVersion !== undefined && replicaVersion < customer.version;
  if (!isUnseen || !shippingAddress || !changedAt || changedAt > placedAt) {
    return undefined;
  }
  const checked = { ...order, replicaVersion: customer.version };
  const newerAddress = defaultAddressOf(customer);
  if (newerAddress && isSameAddress(newerAddress, shippingAddress)) {
    const entry: Entry = { kind: "ADDRESS_CONFIRMED", message: "The address was changed back." };
    const entries = order.addressHold ? [entry] : [];
    return { order: { ...checked, addressHold: undefined }, entries };
  }
  const message = "The customer had changed their address before ordering. Shipping is held.";
  return {
    order: { ...checked, addressHold: { newerAddress } },
    entries: [{ kind: "ADDRESS_HELD", message }],
  };
}
