import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import { countItems } from "./lines.js";
import type { Cart } from "./store.js";

export function toCart(cart: Cart) {
  return {
    id: cart.id,
    currency: cart.currency,
    lines: cart.lines,
    discountCode: cart.discountCode ?? undefined,
    customerId: cart.customerId ?? undefined,
    round: cart.round,
    itemCount: countItems(cart.lines),
    expiresAt: timestampFromDate(cart.expiresAt),
  };
}
