import type { Money } from "#platform/money/money";
import { newId } from "#platform/validation/ids";
import type { Charge } from "#proto/pricing/v1/pricing_pb";
import type { Buyer } from "./buyer.js";
import type { Line, Order } from "./order.js";
import type { Item, PricedCart } from "./price-cart.js";

/** Freezes what was priced. Nothing that changes in the cart or the catalog reaches it afterwards. */
export function draftOrder({ cart, items, shipping, quote }: PricedCart, buyer: Buyer): Order {
  const { totals, discountId } = quote;
  return {
    id: newId("order"),
    number: "",
    version: 1,
    status: "PENDING",
    placedAt: new Date(),
    isPaid: false,
    customerId: buyer.customerId,
    email: buyer.email,
    cart: { id: cart.id, round: cart.round },
    cartClaim: `${cart.id}/${cart.round}`,
    currency: cart.currency,
    lines: items.map((item, index) => toLine(item, quote.lines[index])),
    totals: {
      subtotal: amountOf(totals?.subtotal),
      discount: amountOf(totals?.discount),
      shipping: amountOf(totals?.shipping),
      tax: amountOf(totals?.tax),
      total: amountOf(totals?.total),
      taxIncluded: totals?.taxIncluded ?? false,
    },
    discount: discountId ? { id: discountId, code: cart.discountCode ?? "" } : undefined,
    shippingAddress: shipping && buyer.address,
    replicaVersion: shipping && buyer.replicaVersion,
    shipping: shipping && {
      methodId: shipping.methodId,
      methodName: shipping.methodName,
      price: amountOf(shipping.price),
      total: amountOf(quote.shipping?.total),
      minDays: shipping.minDays,
      maxDays: shipping.maxDays,
    },
    parcels: [],
    refunds: [],
  };
}

function toLine({ variant, quantity, unitPrice }: Item, charge: Charge | undefined): Line {
  return {
    id: newId("line"),
    variantId: variant.id,
    productId: variant.productId,
    title: variant.productTitle,
    variantTitle: variant.title === variant.productTitle ? undefined : variant.title,
    sku: variant.sku,
    imageUrl: variant.imageUrl,
    quantity,
    unitPrice: unitPrice.minorUnits,
    discount: amountOf(charge?.discount),
    tax: amountOf(charge?.tax),
    total: amountOf(charge?.total),
  };
}

/** A missing amount must never be taken for zero. */
function amountOf(amount: Money | undefined): bigint {
  if (!amount) {
    throw new TypeError("Expected every amount in a quote, but one is missing.");
  }
  return amount.minorUnits;
}
