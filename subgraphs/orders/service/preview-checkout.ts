import type { z } from "zod";
import type { VerifiedCall } from "#platform/rpc/method";
import { ViolationCode } from "#proto/common/v1/violation_pb";
import type { ShippingOption } from "#proto/shipping/v1/shipping_pb";
import type { CheckoutTools } from "./checkout.js";
import type { previewInput } from "./inputs.js";

export async function previewCheckout(
  { pricer, identifyBuyer }: CheckoutTools,
  input: z.output<typeof previewInput>,
  call: VerifiedCall,
) {
  const [[cart], buyer] = await Promise.all([
    pricer.findCarts([input.cartId], call),
    identifyBuyer(input, call),
  ]);
  if (!cart) {
    return undefined;
  }
  const priced = await pricer.price(cart, { buyer, methodId: input.shippingMethodId }, call);
  return {
    shippingAddress: buyer.address,
    shippingOptions: priced.options.map(toChoice),
    shipping: priced.shipping && toChoice(priced.shipping),
    totals: priced.quote.totals,
    problems: priced.problems.map((problem) => ({ ...problem, code: ViolationCode[problem.code] })),
  };
}

export async function estimateCarts({ pricer }: CheckoutTools, ids: string[], call: VerifiedCall) {
  const carts = await pricer.findCarts(ids, call);
  return Promise.all(
    carts.map(async (cart) => {
      const { quote } = await pricer.price(cart, { buyer: { customerId: cart.customerId } }, call);
      return { cartId: cart.id, totals: quote.totals };
    }),
  );
}

function toChoice({ methodId, methodName, price, minDays, maxDays }: ShippingOption) {
  return { methodId, methodName, price, minDays, maxDays };
}
