import type { Runtime } from "#platform/domain/runtime";
import { type Money, money, sum } from "#platform/money/money";
import type { Call } from "#platform/rpc/call";
import type { Violation } from "#platform/rpc/refusal";
import { type Cart, CartsService } from "#proto/carts/v1/carts_pb";
import { CatalogService, type Variant } from "#proto/catalog/v1/catalog_pb";
import { PricingService, type QuoteResponse } from "#proto/pricing/v1/pricing_pb";
import { type ShippingOption, ShippingService } from "#proto/shipping/v1/shipping_pb";
import type { Buyer } from "./buyer.js";
import type { Tables } from "./tables.js";

export interface Item {
  variant: Variant;
  quantity: number;
  unitPrice: Money;
}

export interface PricedCart {
  cart: Cart;
  /** The lines that can be bought, in the quote's order. */
  items: Item[];
  options: ShippingOption[];
  shipping?: ShippingOption;
  quote: QuoteResponse;
  /** What stands in the way of checking out. */
  problems: Violation[];
}

export interface CartPricer {
  /** As the caller, so the carts domain decides whose they are. */
  findCarts(ids: string[], call: Call): Promise<Cart[]>;
  price(cart: Cart, choice: { buyer: Buyer; methodId?: string }, call: Call): Promise<PricedCart>;
}

/** The preview and the checkout both come through here. Every figure is its owner's, never cached. */
export function createCartPricer(runtime: Runtime<Tables>): CartPricer {
  const carts = runtime.client(CartsService);
  const catalog = runtime.serviceClient(CatalogService);
  const pricing = runtime.serviceClient(PricingService);
  const shipping = runtime.serviceClient(ShippingService);

  async function findOptions(cart: Cart, items: Item[], { address }: Buyer, call: Call) {
    const parcel = items.filter(({ variant }) => variant.requiresShipping);
    if (!address || parcel.length === 0) {
      return [];
    }
    const goods = sum(items.map((item) => item.unitPrice.minorUnits * BigInt(item.quantity)));
    const request = {
      destination: address,
      subtotal: money(goods, cart.currency),
      weightGrams: sum(
        parcel.map((item) => BigInt(item.variant.weightGrams) * BigInt(item.quantity)),
      ),
    };
    return (await shipping.listShippingOptions(request, call)).options;
  }

  return {
    findCarts: async (ids, call) => (await carts.batchGetCarts({ ids }, call)).carts,
    async price(cart, { buyer, methodId }, call) {
      const ids = cart.lines.map(({ variantId }) => variantId);
      const { variants } = await catalog.batchGetVariants({ ids }, call);
      const { items, problems } = toItems(cart, variants);
      const options = await findOptions(cart, items, buyer, call);
      const chosen = options.find(
        (option) => methodId === undefined || option.methodId === methodId,
      );
      if (!chosen && items.some(({ variant }) => variant.requiresShipping)) {
        problems.push(shippingProblem(buyer, options));
      }
      const quote = await pricing.quote(
        {
          currency: cart.currency,
          lines: items.map(({ variant: { productId, taxable }, unitPrice, quantity }) => ({
            productId,
            taxable,
            unitPrice,
            quantity,
          })),
          shipping: chosen?.price,
          destination: buyer.address,
          discountCode: cart.discountCode,
          buyer: { customerId: buyer.customerId, email: buyer.email },
        },
        call,
      );
      if (quote.discountProblem !== undefined) {
        const message = quote.discountProblem;
        problems.push({ code: "DISCOUNT_UNAVAILABLE", field: ["cartId"], message });
      }
      return { cart, items, options, shipping: chosen, quote, problems };
    },
  };
}

function toItems({ lines, currency }: Cart, variants: Variant[]) {
  const byId = new Map(variants.map((variant) => [variant.id, variant]));
  const items: Item[] = [];
  const problems: Violation[] = [];
  if (lines.length === 0) {
    problems.push({ code: "INVALID", field: ["cartId"], message: "The cart is empty." });
  }
  for (const [index, { variantId, quantity }] of lines.entries()) {
    const variant = byId.get(variantId);
    const unitPrice = variant?.prices.find((price) => price.currency === currency);
    if (variant?.published && unitPrice) {
      items.push({ variant, quantity, unitPrice });
    } else {
      const message = `Line ${index + 1} of the cart is no longer for sale. Remove it.`;
      problems.push({ code: "NOT_FOUND", field: ["cartId"], message });
    }
  }
  return { items, problems };
}

function shippingProblem({ address }: Buyer, options: ShippingOption[]): Violation {
  if (!address) {
    return { code: "INVALID", field: ["shippingAddress"], message: "Give a shipping address." };
  }
  if (options.length === 0) {
    const message = "No shipping method carries this cart to this address.";
    return { code: "INVALID", field: ["shippingAddress", "country"], message };
  }
  const message = "This method does not carry this cart to this address.";
  return { code: "INVALID", field: ["shippingMethodId"], message };
}
